// Poisson rates whose logarithms are normal around their own mean.
#ifndef ANYSBM_CORE_LOG_RATES_H
#define ANYSBM_CORE_LOG_RATES_H

#include "host.h"

// Fills `logs` with their posterior mode, by Newton's method. Every exposure
// and the sum of the events must be positive.
void fit_log_rates(const sbm_host *host, int64_t count, const double *events,
                   const double *exposure, double precision, double *logs);

#endif

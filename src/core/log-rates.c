#include "log-rates.h"

#include "vectors.h"

#include <math.h>

enum { MOST_STEPS = 50 };

static const double least_step = 1e-8;

// The Hessian is diagonal but for the mean, which each step solves for first.
void fit_log_rates(const sbm_host *host, int64_t count, const double *events,
                   const double *exposure, double precision, double *logs) {
  double *expected = ALLOCATE(host, count, double);
  const double pooled = sum_of(events, count) / sum_of(exposure, count);
  for (int64_t c = 0; c < count; c++) {
    logs[c] = log((events[c] + precision) / (exposure[c] + precision / pooled));
  }
  double longest = INFINITY;
  for (int32_t done = 0; done < MOST_STEPS && longest > least_step; done++) {
    host->check_interrupt();
    double sum = 0;
    double weight = 0;
    for (int64_t c = 0; c < count; c++) {
      expected[c] = exposure[c] * exp(logs[c]);
      const double doubt = 1 / (expected[c] + precision);
      sum += doubt * (expected[c] * (logs[c] - 1) + events[c]);
      weight += doubt * expected[c];
    }
    const double mean = sum / weight;
    longest = 0;
    for (int64_t c = 0; isfinite(mean) && c < count; c++) {
      const double step =
          (events[c] - expected[c] + precision * (mean - logs[c])) /
          (expected[c] + precision);
      logs[c] += step > 1 ? 1 : step < -1 ? -1 : step;
      longest = fabs(step) > longest ? fabs(step) : longest;
    }
  }
}

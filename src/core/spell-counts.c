#include "spell-counts.h"

#include "log-gamma.h"

// Where so many steps pass between two changes, time is as good as continuous.
static const double finest_steps = 100;

// The logarithm of the ways to cut a time into so many positive parts.
static double log_compositions(double time, double parts) {
  return log_rising(time - parts + 1, parts - 1) - log_rising(1, parts - 1);
}

// The sum, over the time on, of the ways to cut that into `spells` and the rest
// into `gaps`, times the chance of all the steps at which the state stays.
static double log_stays(switching_chain chain, double spells, double gaps,
                        double snapshots) {
  if (spells + gaps > snapshots) {
    return -INFINITY;
  }
  if (gaps == 0) {
    return (snapshots - 1) * log1p(-chain.ending);
  }
  const double spare = snapshots - spells - gaps;
  const double odds = (1 - chain.ending) / (1 - chain.onset);
  double scale =
      log_compositions(spare + gaps, gaps) + spare * log1p(-chain.onset);
  double sum = 1;
  double term = 1;
  // The terms are log-concave, so none counts once they are negligible.
  for (int64_t step = 0; (double)step < spare && term > DBL_EPSILON * sum;
       step++) {
    const double on = (double)step;
    term *= odds * (spells + on) / (on + 1) * (spare - on) /
            (spare + gaps - on - 1);
    sum += term;
    if (sum > 1e200) {
      scale += log(sum);
      term /= sum;
      sum = 1;
    }
  }
  return scale + log(sum);
}

// Joins snapshots until changes are that far apart. Returns how many are left.
static double coarsen(switching_chain *chain, double spells, double snapshots) {
  const double changes =
      fmax(spells + 1, snapshots * fmax(chain->onset, chain->ending));
  const double kept = ceil(finest_steps * changes);
  if (kept >= snapshots) {
    return snapshots;
  }
  const double joined = (snapshots - 1) / (kept - 1);
  chain->onset = -expm1(joined * log1p(-chain->onset));
  chain->ending = -expm1(joined * log1p(-chain->ending));
  return kept;
}

// A path is on or off in its first snapshot, and in its last.
double log_spell_count(switching_chain chain, int32_t spells,
                       int32_t snapshots) {
  const double kept = coarsen(&chain, spells, snapshots);
  double total = -INFINITY;
  for (int32_t first = 0; first <= (spells > 0); first++) {
    for (int32_t last = 0; last <= (spells > 0); last++) {
      const double gaps = (double)spells + 1 - first - last;
      const double own = log(first ? chain.first : 1 - chain.first) +
                         (spells - first) * log(chain.onset) +
                         (spells - last) * log(chain.ending) +
                         log_stays(chain, spells, gaps, kept);
      if (own > -INFINITY) {
        total = fmax(total, own) + log1p(exp(-fabs(total - own)));
      }
    }
  }
  return total;
}

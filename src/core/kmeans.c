#include "kmeans.h"

#include <math.h>
#include <string.h>

enum { MAX_ITERATIONS = 100, SAMPLE_FLOOR = 20000, SAMPLE_PER_CENTRE = 1000 };

// Among points without clusters the cost goes on falling by less than this for
// dozens of iterations. Restarts differ by far more.
static const double least_fall = 1e-4;

// Row-major, so that a point's coordinates are adjacent.
typedef struct {
  int32_t count;
  int32_t dimension;
  double *coordinates;
} point_cloud;

// One label and squared distance per point, and one size per centre.
typedef struct {
  int32_t *label;
  double *distance;
  int32_t *size;
} assignment;

static double *point_at(const point_cloud *cloud, int32_t i) {
  return cloud->coordinates + (int64_t)i * cloud->dimension;
}

static point_cloud new_cloud(const sbm_host *host, int32_t count,
                             int32_t dimension) {
  return (point_cloud){count, dimension,
                       ALLOCATE(host, (int64_t)count * dimension, double)};
}

static void copy_point(const point_cloud *source, int32_t from,
                       point_cloud *target, int32_t to) {
  memcpy(point_at(target, to), point_at(source, from),
         (size_t)source->dimension * sizeof(double));
}

static int32_t random_index(const sbm_host *host, int32_t count) {
  const int32_t index = (int32_t)(host->uniform() * count);
  return index < count ? index : count - 1;
}

static double squared_distance(const double *a, const double *b,
                               int32_t dimension) {
  double sum = 0;
  for (int32_t d = 0; d < dimension; d++) {
    sum += (a[d] - b[d]) * (a[d] - b[d]);
  }
  return sum;
}

static int32_t draw_by_weight(const sbm_host *host, const double *weight,
                              int32_t count, double total) {
  double remaining = host->uniform() * total;
  int32_t i = 0;
  while (i < count - 1 && (remaining -= weight[i]) >= 0) {
    i++;
  }
  return i;
}

// The sum of squared distances, were point `candidate` one more centre.
static double cost_with(const point_cloud *cloud, const double *distance,
                        int32_t candidate, double *updated) {
  double total = 0;
  for (int32_t i = 0; i < cloud->count; i++) {
    const double to_candidate = squared_distance(
        point_at(cloud, i), point_at(cloud, candidate), cloud->dimension);
    const double nearest =
        to_candidate < distance[i] ? to_candidate : distance[i];
    total += nearest;
    if (updated) {
      updated[i] = nearest;
    }
  }
  return total;
}

static void seed_centres(const sbm_host *host, const point_cloud *cloud,
                         point_cloud *centres, double *distance) {
  const int32_t trials = 2 + (int32_t)log(centres->count);
  for (int32_t i = 0; i < cloud->count; i++) {
    distance[i] = INFINITY;
  }
  const int32_t first = random_index(host, cloud->count);
  copy_point(cloud, first, centres, 0);
  double total = cost_with(cloud, distance, first, distance);
  for (int32_t centre = 1; centre < centres->count; centre++) {
    host->check_interrupt();
    int32_t best = 0;
    double best_cost = INFINITY;
    for (int32_t trial = 0; trial < trials; trial++) {
      const int32_t drawn = draw_by_weight(host, distance, cloud->count, total);
      const double cost = cost_with(cloud, distance, drawn, NULL);
      if (cost < best_cost) {
        best = drawn;
        best_cost = cost;
      }
    }
    copy_point(cloud, best, centres, centre);
    total = cost_with(cloud, distance, best, distance);
  }
}

// An empty centre takes the worst-fitted point that has company.
static void fill_empty_centres(int32_t count, int32_t k, assignment *state) {
  for (int32_t centre = 0; centre < k; centre++) {
    if (state->size[centre] > 0) {
      continue;
    }
    int32_t worst = -1;
    for (int32_t i = 0; i < count; i++) {
      if (state->size[state->label[i]] > 1 &&
          (worst < 0 || state->distance[i] > state->distance[worst])) {
        worst = i;
      }
    }
    state->size[state->label[worst]]--;
    state->size[centre] = 1;
    state->label[worst] = centre;
    state->distance[worst] = 0;
  }
}

// Returns the sum of squared distances.
static double assign_points(const sbm_host *host, const point_cloud *cloud,
                            const point_cloud *centres, assignment *state) {
  host->check_interrupt();
  PARALLEL_FOR(threads_for(host, (int64_t)cloud->count * centres->count *
                                     cloud->dimension))
  for (int32_t i = 0; i < cloud->count; i++) {
    int32_t nearest = 0;
    double least = INFINITY;
    for (int32_t centre = 0; centre < centres->count; centre++) {
      const double distance = squared_distance(
          point_at(cloud, i), point_at(centres, centre), cloud->dimension);
      nearest = distance < least ? centre : nearest;
      least = distance < least ? distance : least;
    }
    state->label[i] = nearest;
    state->distance[i] = least;
  }
  memset(state->size, 0, (size_t)centres->count * sizeof *state->size);
  double total = 0;
  for (int32_t i = 0; i < cloud->count; i++) {
    state->size[state->label[i]]++;
    total += state->distance[i];
  }
  fill_empty_centres(cloud->count, centres->count, state);
  return total;
}

static void move_centres(const point_cloud *cloud, const assignment *state,
                         point_cloud *centres) {
  const int32_t dimension = cloud->dimension;
  memset(centres->coordinates, 0,
         (size_t)centres->count * (size_t)dimension * sizeof(double));
  for (int32_t i = 0; i < cloud->count; i++) {
    for (int32_t d = 0; d < dimension; d++) {
      point_at(centres, state->label[i])[d] += point_at(cloud, i)[d];
    }
  }
  for (int32_t centre = 0; centre < centres->count; centre++) {
    for (int32_t d = 0; d < dimension; d++) {
      point_at(centres, centre)[d] /= state->size[centre];
    }
  }
}

static double run_lloyd(const sbm_host *host, const point_cloud *cloud,
                        point_cloud *centres, assignment *state) {
  double cost = INFINITY;
  for (int32_t iteration = 0; iteration < MAX_ITERATIONS; iteration++) {
    const double previous = cost;
    cost = assign_points(host, cloud, centres, state);
    move_centres(cloud, state, centres);
    if (cost >= previous * (1 - least_fall)) {
      break;
    }
  }
  return cost;
}

static point_cloud training_sample(const sbm_host *host,
                                   const point_cloud *cloud, int32_t k) {
  const int64_t size = SAMPLE_FLOOR + (int64_t)SAMPLE_PER_CENTRE * k;
  if (size >= cloud->count) {
    return *cloud;
  }
  point_cloud sample = new_cloud(host, (int32_t)size, cloud->dimension);
  for (int32_t i = 0; i < sample.count; i++) {
    copy_point(cloud, random_index(host, cloud->count), &sample, i);
  }
  return sample;
}

void kmeans_cluster(const sbm_host *host, const double *points, int32_t count,
                    int32_t dimension, int32_t k, int32_t restarts,
                    int32_t *labels) {
  point_cloud cloud = new_cloud(host, count, dimension);
  for (int32_t i = 0; i < count; i++) {
    for (int32_t d = 0; d < dimension; d++) {
      point_at(&cloud, i)[d] = points[(int64_t)d * count + i];
    }
  }
  const point_cloud sample = training_sample(host, &cloud, k);
  assignment state = {.distance = ALLOCATE(host, count, double),
                      .size = ALLOCATE(host, k, int32_t)};
  state.label = labels;
  point_cloud centres = new_cloud(host, k, dimension);
  point_cloud best = new_cloud(host, k, dimension);
  double best_cost = INFINITY;
  for (int32_t restart = 0; restart < restarts; restart++) {
    seed_centres(host, &sample, &centres, state.distance);
    const double cost = run_lloyd(host, &sample, &centres, &state);
    if (cost < best_cost) {
      const point_cloud spare = best;
      best = centres;
      centres = spare;
      best_cost = cost;
    }
  }
  assign_points(host, &cloud, &best, &state);
}

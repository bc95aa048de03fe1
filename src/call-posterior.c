#include "bridge-network.h"
#include "core/posterior.h"
#include "init.h"

enum { MOST_DRAWS = 100000000 };

static chain_plan unpack_chain_plan(const block_state *state, SEXP list) {
  const network *data = state->kernel.data;
  SEXP known = list_field(list, "known");
  SEXP shares = list_field(list, "log_shares");
  chain_plan plan = {
      .known = Rf_isNull(known)
                   ? NULL
                   : unpack_ints(known, data->graph.nodes, 0, 1, "known"),
      .log_shares =
          Rf_isNull(shares)
              ? NULL
              : unpack_doubles(shares, state->kernel.blocks, "log_shares"),
      .warm_up =
          unpack_int(list_field(list, "warm_up"), 0, MOST_DRAWS, "warm_up"),
      .draws = unpack_int(list_field(list, "draws"), 1, MOST_DRAWS, "draws"),
      .thin = unpack_int(list_field(list, "thin"), 1, MOST_DRAWS, "thin"),
  };
  const int32_t sides = data->row_nodes ? 2 : 1;
  const int32_t *fewest =
      unpack_ints(list_field(list, "fewest"), sides, 1, MOST_BLOCKS, "fewest");
  const int32_t *most =
      unpack_ints(list_field(list, "most"), sides, 1, MOST_BLOCKS, "most");
  for (int32_t side = 0; side < sides; side++) {
    if (state->filled[side] < fewest[side] ||
        state->filled[side] > most[side] ||
        most[side] > side_size(data, side) ||
        (plan.log_shares && fewest[side] < most[side])) {
      raise_damaged("most", "is out of range");
    }
    plan.fewest[side] = fewest[side];
    plan.most[side] = most[side];
  }
  return plan;
}

// One chain: its `labels`, draw after draw, and the `evidence` of each.
SEXP call_sample_labels(SEXP list, SEXP labels, SEXP blocks, SEXP control) {
  const sbm_host host = r_host(R_NilValue);
  const network data = unpack_network(&host, list);
  FOR_TERMS(t, &data) {
    if (t->given_blocks > 0) {
      raise_damaged("given_blocks", "is out of range");
    }
  }
  block_state state = unpack_blocks(&host, &data, labels, blocks, true);
  const chain_plan plan = unpack_chain_plan(&state, control);
  const int64_t length = (int64_t)data.graph.nodes * plan.draws;
  const char *names[] = {"labels", "evidence", ""};
  SEXP result = PROTECT(Rf_mkNamed(VECSXP, names));
  int32_t *drawn = new_int_field(result, 0, length);
  double *evidence = new_double_field(result, 1, plan.draws);
  GetRNGstate();
  sample_labels(&state, &plan, drawn, evidence);
  PutRNGstate();
  for (int64_t at = 0; at < length; at++) {
    drawn[at]++;
  }
  UNPROTECT(1);
  return result;
}

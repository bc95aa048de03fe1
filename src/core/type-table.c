#include "type-table.h"

void table_products(const sbm_host *host, const type_table *table,
                    int32_t types, const double *weights, double *products,
                    double *squares) {
  for (int32_t type = 0; type < types; type++) {
    if (type % 1024 == 0) {
      host->check_interrupt();
    }
    FOR_ENTRIES(one, *table, type) {
      const int64_t row = (int64_t)one->column * table->columns;
      FOR_ENTRIES(other, *table, type) {
        const double product = one->value * other->value;
        products[row + other->column] += weights[type] * product;
        squares[row + other->column] += weights[type] * product * product;
      }
    }
  }
}

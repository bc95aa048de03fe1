library(testthat)
library(anysbm)

test_check("anysbm")

#' @keywords internal
#' @useDynLib anysbm, .registration = TRUE, .fixes = "C_"
#' @importFrom stats coef logLik nobs predict simulate update
"_PACKAGE"

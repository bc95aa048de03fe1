#' The blocks of a fit's nodes
#'
#' @param object An `sbm_fit`.
#' @param newdata `NULL`.
#' @param type String: `"labels"` or `"probabilities"`.
#' @param ... Not used.
#' @return A factor or a matrix.
#' @export
predict.sbm_fit <- function(object, newdata = NULL, type = "labels", ...) {
  type <- check_choice(type, c("labels", "probabilities"))
  stopifnot(is.null(newdata))
  if (type == "labels") labels(object) else block_probabilities(object)
}

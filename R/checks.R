# Checks on single arguments. Each returns the value that it passed.

abort_argument <- function(arg, wanted, x) {
  given <- if (is.null(x)) {
    "NULL"
  } else if (rlang::is_bare_atomic(x, 1)) {
    "{.val {x}}"
  } else {
    "a {.cls {class(x)[1]}} of length {length(x)}"
  }
  abort("argument", "{.arg {arg}} must be {wanted}, not ", given, ".")
}

is_scalar <- function(x, is_type) is_type(x) && length(x) == 1 && !is.na(x)

check_flag <- function(x, arg = deparse(substitute(x))) {
  if (!is_scalar(x, is.logical)) abort_argument(arg, "TRUE or FALSE", x)
  x
}

check_string <- function(x, arg = deparse(substitute(x))) {
  if (!is_scalar(x, is.character)) abort_argument(arg, "a single string", x)
  x
}

# `above` is an open lower bound; `min` and `max` are closed.
check_number <- function(x, min = -Inf, max = Inf, above = -Inf, whole = FALSE, infinite = FALSE,
                         arg = deparse(substitute(x))) {
  valid <- is_scalar(x, is.numeric) &&
    all(x >= min, x > above, x <= max | x == Inf, infinite | is.finite(x), !whole | x == round(x))
  if (!valid) {
    limits <- c(above = above, `at least` = min, `at most` = max)
    limits <- limits[is.finite(limits)]
    wanted <- c(
      if (whole) "a whole number" else "a number",
      paste(names(limits), vapply(limits, format_count, "")),
      if (infinite) "or Inf"
    )
    abort_argument(arg, paste(wanted, collapse = ", "), x)
  }
  as.double(x)
}

# Like match.arg(), the untouched default picks the first choice.
check_choice <- function(x, choices, arg = deparse(substitute(x))) {
  if (identical(x, choices)) {
    return(choices[1])
  }
  if (!is_scalar(x, is.character) || !x %in% choices) {
    abort_argument(arg, format_text("one of {.val {choices}}"), x)
  }
  x
}

# Refuses whatever fell into `...`, and suggests the nearest argument of the caller.
check_dots_empty <- function(...) {
  if (...length() == 0) {
    return(invisible())
  }
  valid <- setdiff(names(formals(sys.function(sys.parent()))), "...")
  given <- setdiff(...names(), c("", NA))
  if (length(given) == 0) {
    abort("argument", "Too many unnamed arguments. Name them: {.val {valid}}.")
  }
  distance <- utils::adist(given[1], valid)
  remedy <- if (min(distance) <= 2) {
    "Did you mean {.arg {valid[which.min(distance)]}}?"
  } else {
    "The arguments are {.val {valid}}."
  }
  abort("argument", "Unknown argument `{encodeString(given[1])}`. ", remedy)
}

check_installed <- function(packages, purpose) {
  absent <- packages[!vapply(packages, requireNamespace, TRUE, quietly = TRUE)]
  if (length(absent) > 0) {
    abort("package", "{purpose} needs {.val {absent}}. Run install.packages({deparse1(absent)}).")
  }
}

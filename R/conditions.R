# Classed errors, warnings and messages. `kind` ends the class name. `...` is pasted into one cli
# template, so anything that comes from the user goes in braces and is never pasted.

condition_classes <- function(type, kind) {
  c(paste("hiddengraph", type, kind, sep = "_"), paste0("hiddengraph_", type))
}

# The call that the user typed: the outermost into this package among the callers. The stack would
# blame f() for what its argument does in f(g(x)).
user_call <- function() {
  parents <- sys.parents()
  frame <- outermost <- sys.nframe()
  while (frame > 0) {
    if (identical(environment(sys.function(frame)), topenv())) outermost <- frame
    frame <- if (parents[frame] < frame) parents[frame] else 0
  }
  # A method's frame comes straight after its generic's.
  dispatched <- exists(".Generic", sys.frame(outermost), inherits = FALSE)
  sys.call(outermost - dispatched)
}

abort <- function(kind, ..., .envir = parent.frame()) {
  text <- format_text(..., .envir = .envir)
  rlang::abort(text, condition_classes("error", kind), call = user_call())
}

# For the core, whose messages are plain text and no template.
abort_text <- function(kind, text) abort(kind, "{text}")

warn <- function(kind, ..., .envir = parent.frame()) {
  text <- format_text(..., .envir = .envir)
  rlang::warn(text, condition_classes("warning", kind), call = user_call())
}

inform <- function(kind, ..., .envir = parent.frame()) {
  text <- format_text(..., .envir = .envir)
  rlang::inform(text, c(condition_classes("message", kind), "simpleMessage"), call = user_call())
}

# A cli template as one line of plain text. cli itself would show a name's line breaks as spaces and
# round a number to two decimals, so `.val` and `.file` go through quoted().
format_text <- function(..., .envir = parent.frame()) {
  template <- gsub("\\{\\.val \\{([^{}]+)\\}\\}", "{quoted(\\1)}", paste0(...))
  template <- gsub("\\{\\.file \\{([^{}]+)\\}\\}", "{quoted(\\1, \"'\")}", template)
  rlang::local_options(cli.num_colors = 1)
  cli::ansi_strip(cli::format_inline(template, .envir = .envir))
}

quoted <- function(x, quote = '"') {
  if (!is.character(x) && !is.factor(x)) {
    return(x)
  }
  # cli also turns a no-break space into a plain one, which would hide why two names differ.
  gsub("\u00a0", "\\u00a0", encodeString(as.character(x), quote = quote), fixed = TRUE)
}

# For templates: "{counted(n)} edge{?s}" gives "1 edge" or "1,200 edges".
counted <- function(n) cli::cli_vec(n, list(transform = function(x) format_count(unclass(x))))

# For templates: a list in which cli leaves out all but `most` items.
first_few <- function(items, most = 5) cli::cli_vec(items, list(`vec-trunc` = most))

format_count <- function(x) format(x, big.mark = ",", scientific = FALSE, trim = TRUE)

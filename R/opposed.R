# The commutator method, the polynomial filter and a Laplacian have no negative edges. They say so
# when the data plainly need some.

# `pair` holds the positions of two series that the core found to be opposed, or is empty. Returns
# whether anything was said.
note_opposed <- function(pair, settings, snapshot) {
  # Unscaled series may follow the polynomial model, and then its test of fit has the last word.
  if (length(pair) == 0 || !settings$scale && isTRUE(glance_snapshot(snapshot, settings)$fits)) {
    return(FALSE)
  }
  model <- if (settings$shift == "laplacian") {
    "a Laplacian"
  } else if (settings$method == "commutator") {
    "the commutator method"
  } else {
    "the polynomial filter"
  }
  inform(
    "negative_edges", "These data need negative edges, which {model} does not have: ",
    "{.val {settings$nodes[pair]}} move against each other. Use the default method, filter and ",
    "shift, or reverse such series. `signs = \"positive\"` silences this."
  )
  TRUE
}

# A stream says it once. The check costs as much as several rows, so it is made when the count of
# rows is a power of two from 64, and later a multiple of 512, however the rows come.
rows_to_opposed_check <- function(stream) {
  settings <- stream$settings
  positive <- settings$method == "commutator" || settings$shift == "laplacian" ||
    settings$method == "likelihood" && settings$filter == "polynomial"
  if (!positive || settings$signs != "any" || isTRUE(stream$noted_opposed)) {
    return(Inf)
  }
  step <- min(2^floor(log2(max(stream$rows, 64))), 512)
  step - stream$rows %% step
}

note_opposed_once <- function(stream) {
  pair <- core_stream_opposed(stream$settings, stream$state)
  if (note_opposed(pair, stream$settings, stream_snapshot(stream))) stream$noted_opposed <- TRUE
  stream
}

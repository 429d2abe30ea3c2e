# The user's arguments for igraph, which may name nodes where igraph counts them.

check_styling <- function(...) {
  names <- ...names() %||% character(...length())
  unknown <- names[!grepl("^(vertex|edge|mark)[.]", names)]
  if (length(unknown) > 0) {
    own <- setdiff(names(formals(plot.hiddengraph)), "...")
    abort(
      "argument", "Unknown argument `{encodeString(unknown[1])}`. The arguments are {.val {own}}; ",
      "igraph's start with \"vertex.\", \"edge.\" or \"mark.\"."
    )
  }
  list(...)
}

# igraph's own defaults, for the nodes and edges that a named vector leaves out. The rest are NA.
igraph_defaults <- list(
  vertex.frame.width = 1, vertex.size2 = 15, vertex.pie = list(1), edge.curved = 0,
  edge.arrow.mode = 0, edge.label.cex = 1, edge.label.font = 1, edge.label.color = "darkblue",
  edge.label.family = "serif"
)

# `defaults` with the user's styling laid over them, in the order of one panel's `graph`.
style_arguments <- function(defaults, graph, view) {
  styling <- view$styling
  for (arg in grep("^(vertex|edge)[.]", names(styling), value = TRUE)) {
    value <- styling[[arg]]
    if (is.function(value)) value <- value(graph)
    entries <- if (startsWith(arg, "vertex.")) vertex_entries else edge_entries
    entry <- entries(value, graph, view, arg)
    if (!is.null(entry)) value <- spread_values(value, entry, defaults[[arg]], arg)
    styling[arg] <- list(value)
  }
  utils::modifyList(defaults, marked_groups(styling, graph, view))
}

# Each vertex's place in `value`, or NULL to leave `value` to igraph. Foreign or repeated names, as
# in `palette[sector]`, say nothing about nodes.
vertex_entries <- function(value, graph, view, arg) {
  vertices <- igraph::vertex_attr(graph, "name")
  if (any(names(value) %in% view$names) && !anyDuplicated(names(value))) {
    # As with `groups`, a vector that covers the graph may come from a larger one.
    if (!all(view$nodes %in% names(value))) refuse_strangers(setdiff(names(value), view$names), arg)
    match(vertices, names(value))
  } else if (length(value) == length(view$nodes)) {
    match(vertices, view$nodes)
  }
}

# The same for edges, which are named "from|to" in either order.
edge_entries <- function(value, graph, view, arg) {
  is_pair <- vapply(names(value), function(name) {
    first <- view$names[which(startsWith(name, paste0(view$names, "|")))]
    any(substring(name, nchar(first) + 2) %in% view$names)
  }, TRUE)
  if (!any(is_pair)) {
    return(NULL)
  }
  refuse_strangers(names(value)[!is_pair], arg)
  ends <- igraph::as_edgelist(graph)
  place <- function(from, to) match(paste(ends[, from], ends[, to], sep = "|"), names(value))
  pmin(place(1, 2), place(2, 1), na.rm = TRUE)
}

refuse_strangers <- function(names, arg) {
  if (length(names) > 0) {
    abort(
      "argument", "{.arg {arg}} names {.val {names}}, which {?is/are} not in the graph. ",
      "Use the column names of the data."
    )
  }
}

spread_values <- function(value, entry, default, arg) {
  # Beside the default colours, which are strings, a number would lose its meaning.
  if (endsWith(arg, "color") && (is.numeric(value) || is.factor(value))) {
    code <- as.integer(value)
    value <- ifelse(code == 0, "transparent", igraph::categorical_pal(8)[(code - 1) %% 8 + 1])
  }
  if (arg == "edge.lty" && is.numeric(value)) {
    lines <- c("solid", "dashed", "dotted", "dotdash", "longdash", "twodash")
    value <- ifelse(value == 0, "blank", lines[(value - 1) %% 6 + 1])
  }
  if (is.factor(value)) value <- as.character(value)
  spread <- rep_len(default %||% igraph_defaults[[arg]] %||% NA, length(entry))
  replace(spread, !is.na(entry), value[entry[!is.na(entry)]])
}

# Turns `mark.groups` into positions. A hidden node may be absent from a panel, and so may a group.
marked_groups <- function(styling, graph, view) {
  groups <- styling[["mark.groups"]]
  if (length(groups) == 0) {
    return(styling)
  }
  if (inherits(groups, "communities")) groups <- igraph::communities(groups)
  vertices <- igraph::vertex_attr(graph, "name")
  groups <- lapply(if (is.list(groups)) groups else list(groups), function(members) {
    if (inherits(members, "igraph.vs")) members <- igraph::as_ids(members)
    if (is.logical(members)) members <- names(which(members)) %||% which(members)
    if (is.numeric(members)) {
      refuse_strangers(members[!abs(members) %in% seq_along(view$names)], "mark.groups")
      return(stats::na.omit(seq_along(vertices)[members]))
    }
    refuse_strangers(setdiff(as.character(members), view$names), "mark.groups")
    which(vertices %in% members)
  })
  drawn <- lengths(groups) > 0
  looks <- intersect(names(styling), c("mark.col", "mark.border", "mark.shape", "mark.expand"))
  styling[looks] <- lapply(styling[looks], function(look) rep(look, length(drawn))[which(drawn)])
  styling$mark.groups <- groups[drawn]
  styling
}

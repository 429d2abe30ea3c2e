# The user's groups, and the colours and shapes that stand for them.

# A factor in node order, or NULL. Its "pooled" attribute names the level that holds the rest.
as_groups <- function(groups, nodes, most = 20) {
  if (is.null(groups)) {
    return(NULL)
  }
  if (!is.atomic(groups) || length(dim(groups)) > 1) {
    abort_argument("groups", "a vector or factor, named by node or in node order", groups)
  }
  groups <- unname(groups[node_order(names(groups), length(groups), nodes, "groups")])
  # Radix order is the same in every locale.
  levels <- as.character(sort(unique(groups), method = "radix"))
  groups <- as.character(groups)
  if (length(levels) > most) {
    largest <- order(-tabulate(match(groups, levels)))[seq_len(most - 1)]
    levels <- levels[sort(largest)]
  }
  pooled <- if (!all(groups %in% levels)) "Other"
  groups[!groups %in% levels] <- "Other"
  structure(factor(groups, c(setdiff(levels, pooled), pooled)), pooled = pooled)
}

# Where each node is among `count` entries, which may name more nodes than the graph has.
node_order <- function(names, count, nodes, arg) {
  if (is.null(names) && count != length(nodes)) {
    abort(
      "argument", "{.arg {arg}} covers {counted(count)} node{?s}, but the graph has ",
      "{length(nodes)}. Give one entry for each, or name the entries by node."
    )
  }
  absent <- setdiff(nodes, names %||% nodes)
  if (length(absent) > 0) {
    abort("argument", "{.arg {arg}} has no entry named {.val {absent}}. Add each of them.")
  }
  match(nodes, names %||% nodes)
}

# From Okabe and Ito's palette and Paul Tol's. No 11 colours are distinct to every eye, so those
# that colour blindness brings together have different shapes.
group_colours <- c(
  "#0072B2", "#E69F00", "#009E73", "#CC79A7", "#56B4E9", "#D55E00", "#332288", "#999933",
  "#882255", "#222222", "#F0E442"
)

# A colour and a plotting symbol for each level. The two cycles share no factor, so no pair repeats.
group_styles <- function(groups) {
  count <- max(1, nlevels(groups))
  colour <- rep_len(attr(groups, "colours") %||% group_colours, count)
  colour[levels(groups) %in% attr(groups, "pooled")] <- "#BBBBBB"
  list(colour = colour, symbol = rep_len(21:25, count))
}

# Mixes with white, since not every device has transparency.
tint <- function(colour, strength) {
  mixed <- 255 - t(255 - grDevices::col2rgb(colour)) * strength
  grDevices::rgb(mixed, maxColorValue = 255)
}

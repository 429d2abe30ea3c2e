# The look of each node and edge, and the call to igraph that draws them.

# Observed nodes, then hidden ones, whose text has the size `ring`.
vertex_styles <- function(panel, placed, view, ring) {
  styles <- group_styles(view$groups)
  group <- as.integer(view$groups %||% rep(1, length(view$nodes)))
  pooled <- attr(view$groups, "pooled")
  ends <- rbind(panel$edges[c("from", "to")], panel$arrows[c("from", "to")])
  near <- unlist(ends[touches(ends, view$focus), ])
  if (!is.null(view$focus)) near <- c(near, names(panel$followers[[view$focus]]))
  faded <- !is.null(view$focus) & !view$nodes %in% c(near, view$focus)
  # In a difference, colour belongs to the edges.
  full <- if (is.null(panel$edges$change)) 1 else 0.6
  focal <- view$nodes %in% c(view$focus, names(view$moves))
  observed <- data.frame(
    name = view$nodes, label = if (placed$labelled) placed$labels else NA,
    group = replace(group, !group %in% which(!levels(view$groups) %in% pooled), NA),
    symbol = styles$symbol[group], fill = tint(styles$colour[group], ifelse(faded, 0.4, full)),
    border = ifelse(focal, "black", "white"), ink = ifelse(faded, "grey55", "grey10"),
    size = 15 * placed$scale * symbol_size(styles$symbol[group]), cex = placed$scale,
    font = 1 + focal, lift = 0.8 * line_height() * placed$scale
  )
  factors <- view$nodes %in% view$factors
  observed[factors, c("symbol", "fill", "ink", "font")] <- list(22, hidden_colour, hidden_colour, 2)
  if (!is.null(panel$moves)) {
    observed$fill <- move_colours(panel$moves, view$largest_move)
    observed$border[!focal] <- "grey45"
  }
  observed[view$nodes %in% panel$absent, c("symbol", "label")] <- NA
  if (length(panel$hidden) == 0) {
    return(observed)
  }
  rbind(observed, data.frame(
    name = panel$hidden, label = panel$hidden, group = NA, symbol = 21, fill = "white",
    border = hidden_colour, ink = hidden_colour, size = 33 * ring, cex = ring, font = 2, lift = 0
  ))
}

# In drawing order: links at the back, and what should stand out in front.
edge_styles <- function(edges, vertices, scale, view) {
  from <- match(edges$from, vertices$name)
  to <- match(edges$to, vertices$name)
  link <- is_link(edges, view)
  negative <- edges$sign < 0
  share <- edges$weight / view$heaviest
  within <- (vertices$group[from] == vertices$group[to]) %in% TRUE
  colour <- ifelse(within, group_styles(view$groups)$colour[vertices$group[from]], "grey45")
  colour[link] <- hidden_colour
  colour[negative] <- negative_colour
  strength <- ifelse(within | negative, 0.55, 0.3) + 0.4 * share
  change <- edges$change %||% rep("kept", nrow(edges))
  if (!is.null(edges$change)) {
    colour <- change_styles[change, "colour"]
    strength[] <- 0.9
  }
  # The more links there are, the paler the weak ones.
  palest <- min(0.3, max(0.1, 1.2 / sqrt(sum(link))))
  strength[link] <- palest + (0.8 - palest) * share[link]^1.5
  focal <- touches(edges, view$focus)
  if (!is.null(view$focus)) strength <- ifelse(focal, pmax(strength, 1 - link / 2), 0.35 * strength)
  width <- sqrt(scale) * (0.4 + 5 * share)
  styled <- data.frame(
    from, to, edges[c("weight", "sign")],
    colour = tint(colour, strength), width, line = line_type(negative, change == "lost")
  )
  styled[order(focal, !link, change != "kept", negative), ]
}

# igraph's unit of label distance, in the user's.
label_unit <- 0.0725

draw_igraph <- function(vertices, edges, centres, view) {
  graph <- igraph::make_empty_graph(nrow(vertices), directed = FALSE)
  graph <- igraph::set_vertex_attr(graph, "name", value = vertices$name)
  defaults <- list(
    vertex.shape = "hiddengraph", vertex.size = vertices$size, vertex.color = vertices$fill,
    vertex.frame.color = vertices$border, vertex.label = vertices$label,
    vertex.label.cex = vertices$cex, vertex.label.color = vertices$ink,
    vertex.label.font = vertices$font, vertex.label.family = graphics::par("family"),
    vertex.label.dist = vertices$lift / label_unit, vertex.label.degree = -pi / 2,
    mark.expand = 30
  )
  if (nrow(edges) > 0) {
    graph <- igraph::add_edges(graph, rbind(edges$from, edges$to), weight = edges$weight)
    graph <- igraph::set_edge_attr(graph, "sign", value = edges$sign)
    defaults[c("edge.color", "edge.width", "edge.lty")] <- edges[c("colour", "width", "line")]
  }
  arguments <- style_arguments(defaults, graph, view)
  # The unit in which igraph passes sizes to a shape depends on its version, so ours has its own.
  sizes <- rep_len(arguments[["vertex.size"]] %||% vertices$size, nrow(vertices))
  # A label above its marker rises with it. Each unit of size is up to 0.04 lines of height.
  growth <- pmax(sizes - vertices$size, 0, na.rm = TRUE) * (vertices$lift > 0)
  vertices$lift <- vertices$lift + 0.04 * line_height() * growth
  vertices$size <- sizes
  if (is.null(view$styling[["vertex.label.dist"]])) {
    arguments$vertex.label.dist <- vertices$lift / label_unit
  }
  backed <- !any(startsWith(names(view$styling) %||% "", "vertex.label"))
  igraph::add_shape("hiddengraph", plot = marker_drawer(vertices, backed))
  placing <- list(graph, layout = centres, rescale = FALSE, add = TRUE)
  do.call(igraph::plot.igraph, c(placing, arguments))
}

# An igraph shape made of R's plotting symbols. A label is `backed` in white, to hide edges.
marker_drawer <- function(vertices, backed) {
  function(coords, v = NULL, params) {
    v <- v %||% seq_len(nrow(vertices))
    coords <- matrix(coords, ncol = 2)
    given <- function(name) rep_len(params("vertex", name), nrow(vertices))[v]
    own <- vertices[v, ]
    if (backed) {
      half <- ifelse(is.na(own$label), NA, text_width(own$label) * own$cex / 2)
      y <- coords[, 2] + own$lift
      rise <- 0.36 * line_height() * own$cex
      graphics::rect(
        coords[, 1] - half, y - rise, coords[, 1] + half, y + rise,
        col = label_backing(), border = NA
      )
    }
    graphics::points(
      coords,
      pch = own$symbol, bg = given("color"), col = given("frame.color"), cex = own$size / 7,
      lwd = ifelse(own$font == 2, 2, 0.6)
    )
  }
}

label_backing <- function() {
  if (isTRUE(grDevices::dev.capabilities()$semiTransparency)) "#FFFFFFB0" else "white"
}

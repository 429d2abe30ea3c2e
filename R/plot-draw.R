# Draws panels of a graph into one figure. Lengths are in inches, from its lower left corner.

change_styles <- data.frame(
  colour = c("#0072B2", "#D55E00", "#C4C4C4", "#009E73"),
  row.names = c("gained", "lost", "kept", "shifted")
)
hidden_colour <- "#6A51A3"
negative_colour <- "#B2182B"

# Dashes mean negative and dots mean lost, so neither rests on colour.
line_type <- function(negative, lost = FALSE) {
  c("solid", "42", "11", "4111")[1 + negative + 2 * lost]
}

# The height of a line of text.
line_height <- function() graphics::par("cin")[2] * graphics::par("cex")

text_width <- function(text, ...) graphics::strwidth(text, "inches", ...)

# Left-aligned, and shrunk if it would be wider than `width`.
draw_line <- function(text, x, y, width, cex, font = 1, colour = "grey10") {
  cex <- min(cex, 0.95 * width / text_width(text, font = font))
  graphics::text(x, y, text, adj = c(0, 0.5), cex = cex, font = font, col = colour)
}

# Gives the nodes' positions in the first panel, as shares of the figure.
draw_figure <- function(panels, positions, view) {
  old <- graphics::par(c("mar", "xlog", "ylog", "usr", "xaxp", "yaxp", "xpd", "lend"))
  on.exit(graphics::par(old))
  # Round ends would close the gaps in a broken line.
  graphics::par(mar = rep(0, 4), lend = "butt")
  graphics::plot.new()
  figure <- graphics::par("pin")
  graphics::par(usr = c(0, figure[1], 0, figure[2]))
  line <- min(line_height(), min(figure) / 20)
  margin <- 0.6 * line
  width <- figure[1] - 2 * margin

  top <- figure[2] - margin
  if (!is.null(view$main)) {
    draw_line(view$main, margin, top - 0.6 * line, width, cex = 1.2, font = 2)
    top <- top - 1.4 * line
  }
  edges <- do.call(rbind, lapply(panels, `[[`, "edges"))
  arrows <- do.call(rbind, lapply(panels, `[[`, "arrows"))
  view$largest_move <- max(0, abs(as.double(unlist(lapply(panels, `[[`, "moves")))), na.rm = TRUE)
  key <- key_entries(view, edges, arrows)
  bottom <- draw_key(key, margin, margin + line, width, figure[2] / 5)
  grid <- panel_grid(length(panels), c(width, top - bottom))
  titled <- !is.null(panels[[1]]$title)
  frame <- list(line = line, header = line * (1.2 + titled), cell = grid$cell)
  frame$room <- grid$cell - c(margin, frame$header + 3.1 * line * view$hidden_row + margin)
  frame$room <- pmax(frame$room, grid$cell / 4)

  labels <- shorten(view$nodes)
  boxes <- cbind(pmax(text_width(labels), line_height()), 1.6 * line_height())
  boxes[, 1] <- boxes[, 1] + 0.35 * line_height()
  placed <- c(place_nodes(positions, boxes, frame$room), list(labels = labels))
  # The marker is in the lower half of its box, under the label.
  placed$centres[, 2] <- placed$centres[, 2] - 0.35 * line_height() * placed$scale * placed$labelled
  view$heaviest <- max(0, edges$weight)
  view$heaviest_arrow <- max(0, arrows$weight)
  corners <- t(t(grid$corners) + c(margin, bottom))
  for (k in seq_along(panels)) draw_panel(panels[[k]], corners[k, ], frame, placed, view)
  footnote <- figure_note(panels, placed, view)
  draw_line(footnote, margin, margin + 0.3 * line, width, cex = 0.7, colour = "grey35")

  shares <- t((t(placed$centres) + corners[1, ] + margin / 2) / figure)
  structure(shares, dimnames = list(view$nodes, c("x", "y")))
}

# The rows and columns that give the largest panels, in reading order.
panel_grid <- function(count, space) {
  columns <- seq_len(count)
  columns <- which.max(pmin(space[1] / columns, space[2] / ceiling(count / columns)))
  rows <- ceiling(count / columns)
  cell <- space / c(columns, rows)
  index <- seq_len(count) - 1
  corners <- cbind(index %% columns * cell[1], (rows - 1 - index %/% columns) * cell[2])
  list(cell = cell, corners = corners)
}

figure_note <- function(panels, placed, view) {
  paste(collapse = " ", c(
    if (any(vapply(panels, `[[`, TRUE, "thinned"))) {
      format_text("Each node keeps its {counted(view$strongest$edges)} strongest edge{?s}.")
    },
    if (view$heaviest > 0) {
      paste0("Width shows ", view$width %||% "weight", ", up to ", signif(view$heaviest, 2), ".")
    },
    if (any(unlist(lapply(panels, `[[`, "arrows_thinned")))) {
      format_text("Each node keeps its {counted(view$strongest$arrows)} strongest arrow{?s}.")
    },
    if (view$heaviest_arrow > 0) {
      paste0("Arrows point to the follower, and weigh up to ", signif(view$heaviest_arrow, 2), ".")
    },
    if (any(lengths(lapply(panels, `[[`, "followers")) > 0)) {
      "Over a hidden node: the series that follow it most."
    },
    if (!placed$labelled) "No room for labels: use a larger figure."
  ))
}

key_entries <- function(view, edges, arrows) {
  entries <- function(label, symbol = NA, fill = NA, colour = "white", line = "blank",
                      head = FALSE) {
    data.frame(label, symbol, fill, colour, line, head)
  }
  styles <- group_styles(view$groups)
  difference <- !is.null(edges$change)
  rbind(
    move_entries(view, entries),
    if (!is.null(view$groups)) {
      fill <- if (difference) tint(styles$colour, 0.6) else styles$colour
      entries(shorten(levels(view$groups), 32), styles$symbol, fill)
    },
    if (view$hidden_row) entries("Hidden node", 21, "white", hidden_colour),
    if (length(view$factors) > 0) entries("Factor", 22, hidden_colour),
    if (difference) {
      changes <- union(c("gained", "lost", "kept"), edges$change)
      colour <- change_styles[changes, "colour"]
      entries(changes, colour = colour, line = line_type(FALSE, changes == "lost"))
    },
    if (any(edges$sign < 0)) {
      colour <- if (difference) "grey25" else negative_colour
      entries(c("positive", "negative"), colour = c("grey25", colour), line = line_type(0:1))
    },
    if (any(edges$sign < 0 & edges$change %in% "lost")) {
      entries("lost, negative", colour = change_styles["lost", "colour"], line = line_type(1, 1))
    },
    arrow_entries(arrows, entries)
  )
}

# Sets the entries in as few rows as will hold them, and gives the height of the key's top.
draw_key <- function(key, left, bottom, width, most_height, cex = 0.75) {
  if (is.null(key)) {
    return(bottom)
  }
  line <- 1.2 * cex * line_height()
  sample <- line * ifelse(is.na(key$symbol), 2.3, 0.9)
  needed <- sample + text_width(key$label, cex = cex) + 0.6 * line
  index <- seq_len(nrow(key)) - 1
  for (rows in seq_len(nrow(key))) {
    columns <- tapply(needed, index %/% rows, max)
    if (sum(columns) <= width) break
  }
  if ((rows * line > most_height || sum(columns) > width) && cex > 0.3) {
    return(draw_key(key, left, bottom, width, most_height, 0.9 * cex))
  }
  x <- left + (cumsum(columns) - columns)[index %/% rows + 1]
  y <- bottom + (rows - 0.5 - index %% rows) * line
  graphics::segments(x, y, x + 2 * line, y, col = key$colour, lty = key$line, lwd = 2.5)
  lapply(which(key$head), function(k) {
    path <- complex(real = x[k] + c(0, 2.15 * line), imaginary = y[k])
    draw_head(list(path = path, head = 0.7 * line, colour = key$colour[k]))
  })
  graphics::points(
    x + 0.35 * line, y,
    pch = key$symbol, bg = key$fill, col = key$colour, cex = 1.9 * cex * symbol_size(key$symbol)
  )
  graphics::text(x + sample, y, key$label, adj = c(0, 0.5), cex = cex, col = "grey10")
  bottom + (rows + 0.3) * line
}

# Triangles look larger than the other symbols of their size.
symbol_size <- function(symbol) ifelse(symbol %in% 24:25, 0.85, 1)

draw_panel <- function(panel, corner, frame, placed, view) {
  line <- frame$line
  top <- corner[2] + frame$cell[2]
  size <- line / line_height()
  if (!is.null(panel$title)) {
    draw_line(panel$title, corner[1], top - 0.5 * line, frame$room[1], 0.95 * size, font = 2)
  }
  y <- top - frame$header + 0.7 * line
  draw_line(panel$note, corner[1], y, frame$room[1], 0.75 * size, colour = "grey35")

  hidden_x <- hidden_columns(panel, placed$centres[, 1], view$nodes, frame$room[1])
  spacing <- frame$room[1] / line_height() / max(1, length(hidden_x))
  # Rings that would be under 60% of their size in one row are staggered in two.
  staggered <- 0.4 * spacing < 0.6 * 0.85 * size
  ring <- if (staggered) min(0.6 * size, 0.75 * spacing) else min(0.85 * size, 0.4 * spacing)
  hidden_y <- frame$room[2] + line * (1.4 + staggered * 0.7 * (-1)^rank(hidden_x))
  centres <- t(t(rbind(placed$centres, cbind(hidden_x, hidden_y))) + corner + 0.3 * line)
  vertices <- vertex_styles(panel, placed, view, ring)
  edges <- edge_styles(panel$edges, vertices, placed$scale, view)
  arrows <- arrow_shapes(panel$arrows, vertices, centres, placed$scale, view)
  # Shafts pass behind the labels, and no edge hides a head.
  for (arrow in arrows) draw_shaft(arrow)
  draw_igraph(vertices, edges, centres, view)
  for (arrow in arrows) draw_head(arrow)
  rings <- centres[-seq_along(view$nodes), , drop = FALSE]
  for (k in seq_len(nrow(rings) * !staggered)) {
    place <- rings[k, ] + c(0, 1.25 * line)
    draw_followers(panel$followers[[panel$hidden[k]]], place, spacing * line_height(), 0.75 * size)
  }
}

# Names as many of a hidden node's followers as fit in `width`.
draw_followers <- function(followers, place, width, cex) {
  captions <- vapply(seq_along(followers), function(k) follower_caption(followers[seq_len(k)]), "")
  caption <- utils::tail(captions[text_width(captions, cex = cex) < 0.92 * width], 1)
  if (length(caption) > 0) {
    graphics::text(place[1], place[2], caption, cex = cex, col = hidden_colour)
  }
}

# Hidden nodes are evenly spaced, in the order of the nodes that they link to.
hidden_columns <- function(panel, x, nodes, width) {
  middle <- vapply(panel$hidden, function(name) {
    links <- panel$edges[panel$edges$to == name, ]
    stats::weighted.mean(x[match(links$from, nodes)], links$weight)
  }, 0)
  width * (rank(middle, ties.method = "first") - 0.5) / length(middle)
}

# Lagged edges, as arrows from leader to follower. Lengths are in inches.

arrow_colour <- "#1F3B4D"

# The snapshot's lagged edges, strongest first, with whether each is `drawn`.
ranked_arrows <- function(snapshot, view) {
  arrows <- list2DF(lagged_columns(snapshot, view$nodes)[c("from", "to", "lag", "weight", "sign")])
  strong <- best_rank(arrows$from, arrows$to) <= view$strongest$arrows
  arrows$drawn <- strong | touches(arrows, view$focus)
  arrows
}

arrow_count <- function(snapshot) length(snapshot$lags$edges$from)

# The key's rows for the signs that occur, made by `entries`.
arrow_entries <- function(arrows, entries) {
  both <- entries(
    c("leads", "leads, negative"),
    colour = c(arrow_colour, negative_colour), line = line_type(0:1), head = TRUE
  )
  if (NROW(arrows) > 0) both[c(1, -1) %in% arrows$sign, ]
}

# Each arrow's look and path, with what should stand out last. Points are complex numbers.
arrow_shapes <- function(arrows, vertices, centres, scale, view) {
  if (NROW(arrows) == 0) {
    return(list())
  }
  focal <- touches(arrows, view$focus)
  share <- arrows$weight / view$heaviest_arrow
  strength <- if (is.null(view$focus)) 0.55 + 0.4 * share else ifelse(focal, 1, 0.2)
  colour <- tint(ifelse(arrows$sign < 0, negative_colour, arrow_colour), strength)
  places <- complex(real = centres[, 1], imaginary = centres[, 2])
  lapply(order(focal, share), function(k) {
    ends <- match(c(arrows$from[k], arrows$to[k]), vertices$name)
    list(
      path = arrow_path(places[ends], arrows$lag[k], vertices[ends[2], ]),
      colour = colour[k], line = line_type(arrows$sign[k] < 0),
      width = sqrt(scale) * (0.7 + 2 * share[k]),
      head = sqrt(scale) * line_height() * (0.55 + 0.25 * share[k])
    )
  })
}

# Bends to its left, and more for a longer lag, so that no two lines of a pair coincide. It stops
# short of the follower's marker and label.
arrow_path <- function(ends, lag, follower) {
  along <- seq(0, 1, length.out = 200)
  # A long arrow on the rim would otherwise leave the figure.
  bend <- sqrt(lag) * min(0.5, 8 * line_height() / Mod(diff(ends)))
  path <- ends[1] + diff(ends) * (along + 1i * bend * along * (1 - along))
  offset <- path - ends[2]
  covered <- Mod(offset) < line_height() * (0.15 + follower$size / 35)
  if (!is.na(follower$label)) {
    covered <- covered | abs(Re(offset)) < text_width(follower$label) * follower$cex / 2 &
      abs(Im(offset) - follower$lift) < 0.45 * line_height() * follower$cex
  }
  path[along <= 0.5 | cumsum(covered & along > 0.5) == 0]
}

draw_shaft <- function(arrow) {
  # A blunt end would show beside the head's point.
  shaft <- arrow$path[Mod(arrow$path - utils::tail(arrow$path, 1)) > 0.7 * arrow$head]
  graphics::lines(Re(shaft), Im(shaft), col = arrow$colour, lty = arrow$line, lwd = arrow$width)
}

draw_head <- function(arrow) {
  tip <- utils::tail(arrow$path, 1)
  base <- arrow$path[max(1, which(Mod(arrow$path - tip) > arrow$head))]
  corners <- tip + arrow$head * exp(1i * Arg(base - tip)) * c(0, 1 + 0.36i, 1 - 0.36i)
  graphics::polygon(Re(corners), Im(corners), col = arrow$colour, border = NA)
}

template:
  bootstrap: 5

reference:
  - title: Read and prepare data
    contents: [read_series, as_returns, sp500, markets]
  - title: Learn a graph
    contents: [learn_graph, graph_stream, track_graph, graph_control]
  - title: Read a graph
    contents:
      [summary.hiddengraph, tidy.hiddengraph, glance.hiddengraph, adjacency, node_metrics,
       hidden_loadings, predict.hiddengraph]
  - title: Ask who leads whom
    contents: [lagged_edges, spillovers, autoplot.hiddengraph_spillovers]
  - title: Measure risk
    contents: [graph_covariance, portfolio_risk, shock, backtest_risk]
  - title: Test edges and changes
    contents: [edge_stability, compare_graphs, plot.hiddengraph_comparison, change_points]
  - title: Draw and explore
    contents: [plot.hiddengraph, autoplot.hiddengraph, view_graph, explore_graph]
  - title: Simulate
    contents: [simulate_signals, graph_error]

articles:
  - title: Use
    navbar: Use
    contents: [hiddengraph, sp500, lags]
  - title: Look up
    navbar: Look up
    contents: [methods, benchmarks, paper]

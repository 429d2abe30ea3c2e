// A track's play button and date slider, over a chart of the hidden nodes' share and the alarms.
(function () {
  "use strict";
  const { html, svg, icon, button, formatNumber, formatShare } = hiddengraph;

  // Records a second: the rate of film, or slower if the track would be over in a blink.
  const FILM_RATE = 25;
  const SHORTEST_SECONDS = 4;
  const SPEEDS = [0.1, 0.25, 0.5, 1, 2];
  const [PLAY, PAUSE] = ["M-4-7L7 0L-4 7Z", "M-5.5-6.5h4v13h-4ZM1.5-6.5h4v13h-4Z"];

  // An area for each run of known values, in a unit square.
  function chart(values, colour) {
    const highest = 1.05 * Math.max(...values) || 1;
    const runs = [[]];
    values.forEach((value, k) => {
      if (value === null) runs.push([]);
      else runs[runs.length - 1].push([k / (values.length - 1), 1 - value / highest]);
    });
    const shapes = runs.filter((run) => run.length > 0).map((run) => [
      svg("path", { d: `M${run[0][0]} 1L${run.join("L")}V1Z`, fill: colour, opacity: 0.16 }),
      svg("path", { d: `M${run.join("L")}`, class: "hg-curve", stroke: colour })
    ]);
    const frame = { viewBox: "0 0 1 1", preserveAspectRatio: "none", "aria-hidden": true };
    return svg("svg", { ...frame, class: "hg-chart" }, shapes);
  }

  function place(element, share) {
    element.style.left = `${100 * share}%`;
    return element;
  }

  function dateAxis(records) {
    const last = records.length - 1;
    const ticks = new Set([0, 0.25, 0.5, 0.75, 1].map((share) => Math.round(share * last)));
    const labels = [...ticks].map((k) => place(html("span", {}, records[k].label), k / last));
    return html("div", { class: "hg-axis", "aria-hidden": true }, labels);
  }

  function createTimeline(data, actions) {
    const last = data.records.length - 1;
    const rate = Math.min(FILM_RATE, Math.max(1, last / SHORTEST_SECONDS));
    const values = data.records.map((record) => record.level);
    const [levelName, formatLevel] = data.modelled ?
        ["Mean hidden share", formatShare] :
        ["Mean hidden influence", formatNumber];
    let state = null;
    let request = null;
    let due = 0;

    // No record is skipped: a slow machine plays slowly.
    function tick(now) {
      if (now >= due) {
        const interval = 1000 / (rate * Number(speed.value));
        due = Math.max(due, now - interval / 2) + interval;
        const record = state.record + 1;
        actions.update({ record, playing: record < last });
      }
      request = state.playing ? requestAnimationFrame(tick) : null;
    }

    function toggle() {
      const restart = !state.playing && state.record === last;
      actions.update({ playing: !state.playing, record: restart ? 0 : state.record, alarm: null });
    }

    const symbol = svg("path", {});
    const play = button("Play", toggle, icon(symbol));
    play.className = "hg-play";
    const speed = html(
      "select", { "aria-label": "Speed of play" },
      SPEEDS.map((value) => html("option", { value }, `${value}\u00d7`))
    );
    speed.value = 1;
    const slider = html("input", {
      type: "range", class: "hg-date", min: 0, max: last, step: 1, "aria-label": "Date",
      input: () => actions.update({ record: Number(slider.value), alarm: null, playing: false })
    });
    const alarms = data.alarms.map((alarm, k) => {
      const click = () => actions.update({
        alarm: state.alarm === k ? null : k,
        record: alarm.record, focus: null, matches: null, playing: false
      });
      const flag = button(`Alarm: ${alarm.label}`, click, icon(svg("path", { d: "M-7-5H7L0 8Z" })));
      flag.className = "hg-alarm";
      return place(flag, alarm.position / last);
    });
    const curve = chart(values, data.style.colours.hidden);
    const date = html("span", { class: "hg-title hg-now" });
    const level = html("span", { class: "hg-note" });
    const element = html(
      "div", { class: "hg-timeline" },
      html("div", { class: "hg-player" }, play, speed),
      html(
        "div", { class: "hg-history" },
        html("div", { class: "hg-reading" }, date, level),
        html("div", { class: "hg-plot" }, curve, slider, alarms),
        dateAxis(data.records)
      )
    );

    function show(next) {
      state = next;
      const { label, level: value } = data.records[state.record];
      slider.value = state.record;
      slider.setAttribute("aria-valuetext", label);
      date.textContent = label;
      level.textContent = levelName + (value === null ? "" : `: ${formatLevel(value)}`);
      symbol.setAttribute("d", state.playing ? PAUSE : PLAY);
      for (const name of ["title", "aria-label"]) {
        play.setAttribute(name, state.playing ? "Pause" : "Play");
      }
      alarms.forEach((flag, k) => flag.setAttribute("aria-pressed", state.alarm === k));
      if (!state.playing) stop();
      else if (request === null) {
        due = performance.now() + 1000 / rate;
        request = requestAnimationFrame(tick);
      }
    }

    function stop() {
      cancelAnimationFrame(request);
      request = null;
    }
    return { element, show, stop };
  }

  Object.assign(hiddengraph, { createTimeline });
})();

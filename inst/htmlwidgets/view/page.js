// Builds elements. Text enters the page only as text nodes and attributes, never as markup.
window.hiddengraph = window.hiddengraph || {};

(function () {
  "use strict";

  // An attribute that is a function listens for the event of its name.
  function build(element, attributes, children) {
    for (const [name, value] of Object.entries(attributes)) {
      if (typeof value === "function") element.addEventListener(name, value);
      else element.setAttribute(name, value);
    }
    return fill(element, ...children);
  }

  // Replaces the children. Arrays are spread, and null and false are left out.
  function fill(element, ...children) {
    element.textContent = "";
    element.append(...children.flat(2).filter((child) => child !== null && child !== false));
    return element;
  }

  function html(tag, attributes, ...children) {
    return build(document.createElement(tag), attributes, children);
  }

  function svg(tag, attributes, ...children) {
    return build(document.createElementNS("http://www.w3.org/2000/svg", tag), attributes, children);
  }

  function icon(...shapes) {
    return svg("svg", { class: "hg-icon", viewBox: "-10 -10 20 20", "aria-hidden": true }, shapes);
  }

  function button(label, click, ...children) {
    return html("button", { type: "button", title: label, "aria-label": label, click }, children);
  }

  function formatNumber(value) {
    if (Number.isNaN(value)) return "unknown";
    const text = Number.isInteger(value) ? String(value) : value.toPrecision(3);
    return text.replace("-", "\u2212");
  }

  function formatShare(value) {
    return `${Math.round(100 * value)}%`;
  }

  function countOf(count, noun) {
    return `${count.toLocaleString("en")} ${noun}${count === 1 ? "" : "s"}`;
  }

  Object.assign(hiddengraph, { fill, html, svg, icon, button, formatNumber, formatShare, countOf });
})();

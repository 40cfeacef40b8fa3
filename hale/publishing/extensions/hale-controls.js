// Turns a still figure into one with inputs. Every number and sentence is looked up in what
// hale/publishing/page/controls.py wrote into the page: nothing of the model is computed here.
(() => {
  "use strict";

  const FONT = 12;
  const AXIS = 42; // pixels for an axis's numbers and title

  function make(tag, properties = {}, ...children) {
    const element = Object.assign(document.createElement(tag), properties);
    element.append(...children);
    return element;
  }

  // One labelled input. Its value is a position in the list of options.
  function field(input, id, start) {
    const label = make("label", { htmlFor: id }, input.title);
    if (!input.slider) {
      const options = input.options.map((text, place) => new Option(text, place));
      const select = make("select", { id, name: input.level }, ...options);
      select.value = start;
      return make("div", {}, label, select);
    }
    const max = input.options.length - 1;
    const slider = make("input", { id, name: input.level, type: "range", max, value: start });
    const shown = make("strong", { ariaHidden: "true" });
    const spell = () => (shown.textContent = slider.ariaValueText = input.options[slider.value]);
    slider.addEventListener("input", spell);
    spell();
    return make("div", { className: "hale-slider" }, label, shown, slider);
  }

  // The legend is HTML, so that it wraps on a phone.
  function legend(series) {
    const items = series.map(({ name, colour, dash }) => {
      const key = make("span", { ariaHidden: "true" });
      key.innerHTML = '<svg width="26" height="12"><path d="M0 6H26"/></svg>';
      const look = { stroke: colour, strokeWidth: dash ? 2.5 : 12, strokeDasharray: dash ?? "" };
      Object.assign(key.querySelector("path").style, look);
      return make("li", {}, key, name);
    });
    return make("ul", { className: "hale-legend" }, ...items);
  }

  // Text and axes take the page's own colour, so a chart follows light and dark by itself.
  function shape(tag, attributes, ...children) {
    const element = document.createElementNS("http://www.w3.org/2000/svg", tag);
    for (const [name, value] of Object.entries(attributes)) element.setAttribute(name, value);
    element.append(...children);
    return element;
  }
  const text = (words, x, y, more = {}) =>
    shape("text", { x, y, dy: "0.35em", "text-anchor": "middle", "aria-hidden": true, ...more }, words);
  const gridLine = (d) => shape("path", { d, stroke: "currentColor", opacity: 0.15 });
  const scale = ([low, high], from, to) => (v) => from + ((v - low) / (high - low || 1)) * (to - from);
  const roomFor = (words) => 0.56 * FONT * words.length;

  // About `count` round numbers within the domain.
  function ticks([low, high], count) {
    const rough = (high - low || 1) / count;
    const unit = 10 ** Math.floor(Math.log10(rough));
    const step = unit * [1, 2, 5, 10].find((times) => unit * times >= rough);
    const first = Math.ceil(low / step);
    const length = Math.floor(high / step + 1e-9) - first + 1;
    return Array.from({ length }, (_, place) => +((first + place) * step).toPrecision(12));
  }
  const spelt = (tick) => tick.toLocaleString("en", { maximumFractionDigits: 8 }).replace("-", "−");

  // The axis under a plot that lies between `left` and the chart's edge, and ends at `bottom`.
  function across(title, domain, left, width, bottom) {
    const x = scale(domain, left, width - FONT);
    const drawn = ticks(domain, (width - left) / 50).flatMap((tick) => [
      gridLine(`M${x(tick)} 0V${bottom}`),
      text(spelt(tick), x(tick), bottom + FONT),
    ]);
    const middle = Math.min((left + width) / 2, width - roomFor(title) / 2);
    return [x, [...drawn, text(title, Math.max(middle, width / 2), bottom + AXIS - FONT)]];
  }

  function bars(chart, marks, marked, width) {
    const names = [...new Set(marks.map(([bar]) => bar))];
    const row = names.length > 6 ? 23 : 36;
    const left = Math.min(width / 2.5, 24 + Math.max(...names.map(roomFor)));
    const y = (bar) => (names.indexOf(bar) + 0.5) * row;
    const [x, axis] = across(chart.x, chart.domain, left, width, names.length * row);
    const labels = names.map((name) => {
      const words = name === marked ? `► ${name}` : name;
      const fit = roomFor(words) > left ? { textLength: left - 6, lengthAdjust: "spacingAndGlyphs" } : {};
      const weight = name === marked ? 700 : 400;
      return text(words, left - 6, y(name), { "text-anchor": "end", "font-weight": weight, ...fit });
    });
    const pieces = marks.flatMap(([bar, part, start, end, size]) => {
      const { name, colour, ink } = chart.series[part];
      const piece = shape("path", {
        d: `M${x(start)} ${y(bar) - 0.4 * row}H${x(end)}v${0.8 * row}H${x(start)}z`,
        fill: colour,
        class: "hale-mark",
        role: "img",
        "aria-label": `${bar}, ${name.toLowerCase()}: ${size}`,
      });
      const fits = x(end) - x(start) > roomFor(size);
      return fits ? [piece, text(size, x((start + end) / 2), y(bar), { fill: ink })] : [piece];
    });
    return [names.length * row, [...axis, ...labels, ...pieces]];
  }

  function lines(chart, [places, ...heights], _marked, width) {
    const [bottom, left] = [260, AXIS + 2 * FONT];
    const [x, axis] = across(chart.x, [places[0], places.at(-1)], left, width, bottom);
    const y = scale(chart.domain, bottom, FONT);
    const upward = ticks(chart.domain, 6).flatMap((tick) => [
      gridLine(`M${left} ${y(tick)}H${width - FONT}`),
      text(spelt(tick), left - 6, y(tick), { "text-anchor": "end" }),
    ]);
    const title = text(chart.y, -bottom / 2, FONT / 1.5, { transform: "rotate(-90)" });
    const curves = chart.series.map(({ name, colour, dash }, line) =>
      shape("path", {
        d: `M${places.map((place, at) => `${x(place)} ${y(heights[line][at])}`).join("L")}`,
        fill: "none",
        stroke: colour,
        "stroke-width": 2.5,
        "stroke-dasharray": dash,
        class: "hale-mark",
        role: "img",
        "aria-label": name,
      }),
    );
    return [bottom, [...axis, ...upward, title, ...curves]];
  }

  function picture({ chart, charts }, state, width) {
    const [bottom, shapes] = { bars, lines }[chart.kind](chart, charts[state.chart], state.marked, width);
    const look = { width, height: bottom + AXIS, fill: "currentColor", "font-size": FONT };
    return shape("svg", { ...look, role: "group", "aria-label": chart.about }, ...shapes);
  }

  function activate(holder) {
    const control = JSON.parse(holder.querySelector("script").textContent);
    const figure = [...holder.closest(".cell").querySelectorAll("figure.hale-exhibit")].findLast(
      (exhibit) => exhibit.compareDocumentPosition(holder) & Node.DOCUMENT_POSITION_FOLLOWING,
    );
    const starts = control.start.split(",");
    const fields = control.inputs.map((input, place) =>
      field(input, `${control.name}-${input.level}`, starts[place]),
    );
    const inputs = make("fieldset", {}, make("legend", {}, "Try it"), ...fields);
    const plot = make("div", { className: "hale-plot" });
    // The caption shows the evidence label. A screen reader hears it with each answer.
    const evidence = `${figure.querySelector(".hale-evidence").textContent}: `;
    const words = make("span", { className: "hale-answer" });
    const spoken = make("span", { className: "visually-hidden" }, evidence);
    const answer = make("p", { ariaLive: "polite", ariaAtomic: "true" }, spoken, words);
    const grid = make("a", { href: control.grid, download: "" }, "All settings as CSV");
    const caveat = make("p", { className: "hale-caveat" }, `${control.caveat} `, grid);
    inputs.setAttribute("aria-describedby", (caveat.id = `${control.name}-caveat`));
    const panel = make("div", { className: "hale-control mathjax_ignore", id: control.name });
    panel.append(inputs, plot, legend(control.chart.series), answer, caveat);

    const state = () => control.states[[...inputs.elements].map(({ value }) => value).join()];
    function redraw() {
      words.textContent = state().answer;
      if (plot.clientWidth) plot.replaceChildren(picture(control, state(), plot.clientWidth));
    }

    inputs.addEventListener("input", redraw);
    figure.prepend(panel);
    figure.classList.add("hale-live");
    holder.classList.add("hale-live");
    redraw();
    new ResizeObserver(redraw).observe(plot);
  }

  document.querySelectorAll(".hale-control-data").forEach(activate);
})();

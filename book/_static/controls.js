// Turns a still figure into one with inputs. Every number and sentence is looked up in what
// hale/publishing/page/controls.py wrote into the page: nothing of the model is computed here.
(() => {
  "use strict";

  const FONT = 12;
  const PLAIN = {
    mode: "vega-lite",
    renderer: "svg",
    actions: false,
    defaultStyle: false,
    tooltip: false,
  };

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

  function bars(chart, marks, marked, width) {
    const values = marks.map(([bar, part, start, end, text]) => {
      const { name, colour, ink } = chart.series[part];
      const about = `${bar}, ${name.toLowerCase()}: ${text}`;
      return { bar, start, end, text, colour, ink, about };
    });
    const names = [...new Set(values.map((value) => value.bar))];
    const scale = { domain: chart.domain, nice: false };
    const x = { field: "start", type: "quantitative", scale, title: chart.x };
    const isMarked = "datum.value === marked";
    const axis = {
      title: null,
      ticks: false,
      domain: false,
      labelPadding: 6,
      labelLimit: width / 2.5,
      labelFontWeight: { expr: `${isMarked} ? 700 : 400` },
      labelExpr: `(${isMarked} ? '► ' : '') + datum.value`,
      minExtent: Math.min(width / 2.5, 20 + 6.6 * Math.max(...names.map((name) => name.length))),
    };
    return {
      data: { values },
      params: [{ name: "marked", value: marked }],
      height: names.length * (names.length > 6 ? 23 : 36),
      encoding: { y: { field: "bar", type: "nominal", sort: names, axis } },
      layer: [
        {
          mark: { type: "bar", height: { band: 0.8 } },
          encoding: {
            x,
            x2: { field: "end" },
            color: { field: "colour", type: "nominal", scale: null },
            description: { field: "about" },
          },
        },
        {
          mark: { type: "text", aria: false, fontSize: FONT },
          transform: [{ calculate: "(datum.start + datum.end) / 2", as: "middle" }],
          encoding: {
            x: { ...x, field: "middle" },
            text: { field: "text" },
            color: { field: "ink", type: "nominal", scale: null },
            opacity: {
              condition: {
                test: "scale('x', datum.end) - scale('x', datum.start) > 7 * length(datum.text)",
                value: 1,
              },
              value: 0,
            },
          },
        },
      ],
    };
  }

  function lines(chart, [places, ...heights]) {
    const layer = chart.series.map(({ name, colour, dash }, line) => ({
      data: { values: places.map((x, place) => ({ x, y: heights[line][place] })) },
      mark: { type: "line", stroke: colour, strokeDash: dash, strokeWidth: 2.5, description: name },
    }));
    const along = (field, title, scale) => ({ field, type: "quantitative", title, scale });
    return {
      height: 260,
      layer,
      encoding: {
        x: along("x", chart.x, { zero: false, nice: false }),
        y: along("y", chart.y, { domain: chart.domain }),
      },
    };
  }

  // Text and axes take the page's own colour, so the chart follows light and dark by itself.
  function specification(control, state, width) {
    const ink = "currentColor";
    const draw = { bars, lines }[control.chart.kind];
    return {
      ...draw(control.chart, control.charts[state.chart], state.marked, width),
      description: control.chart.about,
      width,
      autosize: { type: "fit-x", contains: "padding" },
      background: null,
      config: {
        font: getComputedStyle(document.body).fontFamily,
        view: { stroke: null },
        axis: {
          aria: false,
          domainColor: ink,
          gridColor: ink,
          gridOpacity: 0.12,
          labelColor: ink,
          labelFontSize: FONT,
          tickColor: ink,
          titleColor: ink,
          titleFontSize: FONT,
          titleFontWeight: 400,
        },
      },
    };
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
    let view = null;
    let drawn = {};
    let queue = Promise.resolve();
    // A chart is drawn off the page and swapped in whole, so that nothing jumps or flickers.
    async function draw() {
      const wanted = { state: state(), width: plot.clientWidth };
      if (!wanted.width || (wanted.state === drawn.state && wanted.width === drawn.width)) return;
      const next = make("div");
      const chart = specification(control, wanted.state, wanted.width);
      const result = await vegaEmbed(next, chart, PLAIN);
      view?.finalize();
      plot.replaceChildren(next);
      [view, drawn] = [result, wanted];
    }
    const redraw = () => (queue = queue.then(draw).catch(console.error));

    words.textContent = state().answer;
    inputs.addEventListener("input", () => {
      words.textContent = state().answer;
      redraw();
    });
    figure.prepend(panel);
    figure.classList.add("hale-live");
    holder.classList.add("hale-live");
    new ResizeObserver(redraw).observe(plot);
  }

  // Without the library the still figure stays.
  if (window.vegaEmbed) document.querySelectorAll(".hale-control-data").forEach(activate);
})();

// Draws each canvas from its data-chart attribute, with Chart.js.
const COLOURS = ["#16324f", "#2a9d8f", "#e9a23b", "#8aa4bf"];
const FALL = "#c8553d";
const bracketed = (options) => (value) => {
  const text = new Intl.NumberFormat("en", options).format(Math.abs(value));
  return value < 0 ? `(${text})` : text;
};
const short = bracketed({ notation: "compact", maximumFractionDigits: 1 });
const full = bracketed({ maximumFractionDigits: 3 });

// The first and last amounts are balances; each between them floats from the level reached so far.
function waterfall(amounts) {
  let level = 0;
  const isBalance = (index) => index === 0 || index === amounts.length - 1;
  return {
    data: amounts.map((amount, index) => [isBalance(index) ? 0 : level, (level = isBalance(index) ? amount : level + amount)]),
    backgroundColor: amounts.map((amount, index) => (isBalance(index) ? COLOURS[0] : amount < 0 ? FALL : COLOURS[1])),
  };
}

Chart.defaults.font.family = getComputedStyle(document.body).fontFamily;
Chart.defaults.color = "#55626f";
for (const canvas of document.querySelectorAll("canvas[data-chart]")) {
  const { kind, labels, series } = JSON.parse(canvas.dataset.chart);
  const stacked = kind === "stacked";
  const datasets = series.map(([label, data], index) => ({
    label,
    data,
    backgroundColor: COLOURS[index],
    borderColor: COLOURS[index],
    maxBarThickness: 44,
    ...(kind === "waterfall" && waterfall(data)),
  }));
  new Chart(canvas, {
    type: kind === "lines" ? "line" : "bar",
    data: { labels, datasets },
    options: {
      animation: false,
      maintainAspectRatio: false,
      interaction: { mode: "index", intersect: false },
      scales: {
        x: { stacked, grid: { display: false } },
        y: { stacked, border: { display: false }, grid: { color: "#e9edf2" }, ticks: { callback: short, maxTicksLimit: 7 } },
      },
      plugins: {
        legend: { display: series.length > 1, position: "bottom", labels: { boxWidth: 10, boxHeight: 10 } },
        tooltip: { callbacks: { label: (item) => `${item.dataset.label}: ${full(series[item.datasetIndex][1][item.dataIndex])}` } },
      },
    },
  });
}

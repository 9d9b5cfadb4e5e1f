"use strict";
// The page reads well without this. It adds the sliders and the practice, and fits the formulas.

const all = (selector, within = document) => [...within.querySelectorAll(selector)];

const SHORT = 8; // In em.

const inEm = (element) => element.offsetWidth / parseFloat(getComputedStyle(element).fontSize);
const total = (widths) => widths.reduce((sum, width) => sum + width, 0);

// Parts that shrink together stay on one line: the whole formula, or a short start and what follows.
function sharedWidths(formula) {
  const widths = [...formula.children].map(inEm);
  const start = 1 + widths.findIndex((_, n) => total(widths.slice(0, n + 1)) > SHORT);
  const fitting = (count, scale) => (scale * total(widths.slice(0, count)) <= inEm(formula) ? count : 0);
  const together = formula.querySelector(".break") ? 0 : fitting(widths.length, 0.92) || fitting(start, 0.8);
  return widths.map((width, n) => (n < together ? total(widths.slice(0, together)) + 0.3 : width));
}

function fitFormulas() {
  const formulas = all(".formula").filter((formula) => formula.offsetWidth > 0);
  formulas.map(sharedWidths).forEach((widths, n) => {
    widths.forEach((width, k) => formulas[n].children[k].style.setProperty("--width", width.toFixed(2)));
  });
  for (const box of all(".formula, .table")) {
    if (box.scrollWidth > box.clientWidth + 1) box.tabIndex = 0; // So that the keys can scroll it.
  }
}

function setUpSlider(input) {
  const show = () => {
    for (const frame of all("[data-frame]", input.closest("figure"))) {
      const shown = frame.dataset.frame === input.value;
      if (frame instanceof SVGElement) frame.setAttribute("display", shown ? "inline" : "none");
      else frame.hidden = !shown;
      if (shown && frame.dataset.words) input.setAttribute("aria-valuetext", frame.dataset.words);
    }
  };
  input.addEventListener("input", show);
  input.closest("label").hidden = false;
  show();
}

function setUpPractice(bar) {
  const [hide, next] = all("button", bar);
  const steps = all(".step");
  const concealed = () => all(".step.concealed");
  const update = () => {
    const left = concealed().length;
    hide.setAttribute("aria-pressed", left > 0);
    hide.textContent = left ? "Show all" : "Hide the working";
    if (!left && document.activeElement === next) hide.focus();
    next.hidden = !left;
    bar.querySelector("[role=status]").textContent = left
      ? `${left} of ${steps.length} hidden`
      : "Then try each step yourself.";
    fitFormulas();
  };
  const reveal = (step) => {
    step.classList.remove("concealed");
    update();
  };
  for (const step of steps) {
    const working = step.querySelector(".working");
    const button = document.createElement("button");
    Object.assign(button, { type: "button", className: "show", textContent: "Show this step" });
    button.addEventListener("click", () => {
      reveal(step);
      working.tabIndex = -1;
      working.focus();
    });
    working.before(button);
  }
  hide.addEventListener("click", () => {
    const hiding = concealed().length === 0;
    for (const step of steps) step.classList.toggle("concealed", hiding);
    update();
    if (hiding) steps[0].scrollIntoView({ block: "center" });
  });
  next.addEventListener("click", () => {
    const [step] = concealed();
    reveal(step);
    step.scrollIntoView({ block: "center" });
  });
  bar.hidden = false;
  update();
}

all(".slider input").forEach(setUpSlider);
all(".practice").forEach(setUpPractice);
document.fonts.ready.then(fitFormulas);
document.addEventListener("toggle", fitFormulas, true);
addEventListener("resize", fitFormulas);
// Paper has no folds. An answer is printed only if the reader has opened it.
addEventListener("beforeprint", () => {
  for (const fold of all("details:not(.answer)")) fold.open = true;
  fitFormulas();
});

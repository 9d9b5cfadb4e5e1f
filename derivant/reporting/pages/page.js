"use strict";
// The page reads well without this. It adds the sliders and the practice, and fits the formulas.

const all = (selector, within = document) => [...within.querySelectorAll(selector)];

function fitFormulas() {
  const parts = all(".formula > span").filter((part) => part.offsetWidth > 0);
  const widths = parts.map((part) => part.offsetWidth / parseFloat(getComputedStyle(part).fontSize));
  parts.forEach((part, n) => part.style.setProperty("--width", widths[n].toFixed(2)));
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

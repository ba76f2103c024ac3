// Every step is already on the page, in a <template>. This only chooses which one to show.
"use strict";

const lab = document.querySelector(".lab");
const slider = lab.querySelector("#step");
const output = lab.querySelector("output");
const [back, forward, firstBreak, link] = ["#back", "#forward", "#first-break", "#link"].map((id) =>
  lab.querySelector(id),
);
const scenario = () => lab.querySelector("[name=scenario]:checked").value;
const steps = () => [...document.querySelectorAll(`template[data-scenario="${scenario()}"]`)];
const isBroken = (step) => "broken" in step.dataset;

function show(wanted) {
  const all = steps();
  const index = Math.max(0, Math.min(wanted, all.length - 1));
  slider.max = all.length - 1;
  slider.value = index;
  slider.setAttribute("aria-valuetext", all[index].dataset.label);
  output.textContent = all[index].dataset.label;
  output.classList.toggle("broken", isBroken(all[index]));
  lab.querySelector(".stage").replaceChildren(all[index].content.cloneNode(true));
  link.href = `#${scenario()}/${index + 1}`;
  firstBreak.disabled = !all.some(isBroken);
  for (const part of lab.querySelectorAll("[data-for]")) {
    part.hidden = part.dataset.for !== scenario();
  }
}

const move = (by) => show(slider.valueAsNumber + by);
slider.addEventListener("input", () => move(0));
lab.querySelector(".scenarios").addEventListener("change", () => move(0));
back.addEventListener("click", () => move(-1));
forward.addEventListener("click", () => move(1));
firstBreak.addEventListener("click", () => show(steps().findIndex(isBroken)));

// Left and right step from anywhere; up and down still move between radio buttons.
document.addEventListener("keydown", (event) => {
  const by = { ArrowLeft: -1, ArrowRight: 1 }[event.key];
  const modified = event.altKey || event.ctrlKey || event.metaKey || event.shiftKey;
  if (by && !modified && !event.target.closest("pre, .predict")) {
    event.preventDefault();
    move(by);
  }
});

// An address that ends in #SCENARIO/STEP opens there.
function follow() {
  const [key, step] = location.hash.slice(1).split("/");
  const choice = [...lab.querySelectorAll("[name=scenario]")].find((each) => each.value === key);
  if (choice) {
    choice.checked = true;
    show((parseInt(step, 10) || 1) - 1);
    lab.scrollIntoView();
  }
}
window.addEventListener("hashchange", follow);

move(0);
follow();

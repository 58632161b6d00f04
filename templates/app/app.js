// Conveniences only: every page works without them.
"use strict";

const drop = document.querySelector("form.drop");
if (drop) {
  const chooser = drop.elements.files;
  const send = () => {
    drop.setAttribute("aria-busy", "true");
    drop.submit();
  };
  chooser.addEventListener("change", send);
  // Anywhere on the page, or a near miss would make the browser open the file.
  addEventListener("dragover", (event) => {
    event.preventDefault();
    drop.classList.add("over");
  });
  addEventListener("dragleave", () => drop.classList.remove("over"));
  addEventListener("drop", (event) => {
    event.preventDefault();
    chooser.files = event.dataTransfer.files;
    if (chooser.files.length) send();
  });
}

const bar = document.querySelector("progress");
if (bar) {
  const ask = async () => {
    const progress = await (await fetch("/progress.json")).json();
    if (progress.done) return location.replace(location.href);
    bar.value = progress.step;
    document.getElementById("stage").textContent = progress.label;
    setTimeout(ask, 300);
  };
  ask();
}

for (const form of document.querySelectorAll("form[data-confirm]")) {
  form.addEventListener("submit", (event) => confirm(form.dataset.confirm) || event.preventDefault());
}

for (const button of document.querySelectorAll("[data-back]")) {
  button.hidden = history.length < 2;
  button.addEventListener("click", () => history.back());
}

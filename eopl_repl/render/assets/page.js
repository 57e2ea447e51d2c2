"use strict";
const all = (selector) => [...document.querySelectorAll(selector)];
const one = (selector) => document.querySelector(selector);
const lines = all(".line");
const items = all("#chain li");
const pieces = all("#source span");
const slider = one("#slider");
let current = 0;

function show(index) {
  current = Math.max(0, Math.min(index, lines.length - 1));
  const line = lines[current];
  const number = Number(line.dataset.line);
  const isLast = current === lines.length - 1;
  const [start, end] = line.dataset.focus.split(" ").map(Number);

  all(".current").forEach((element) => element.classList.remove("current"));
  line.classList.add("current");
  one(line.firstChild.getAttribute("href")).classList.add("current");
  const position = items.indexOf(line);
  items.forEach((item, at) => item.classList.toggle("later", at > position && !isLast));
  for (const printed of all("#output span")) {
    printed.classList.toggle("later", Number(printed.dataset.line) > number);
  }
  for (const piece of pieces) {
    const at = Number(piece.dataset.at);
    piece.classList.toggle("focus", start <= at && at < end);
  }

  slider.value = current;
  one("#position").value = `Line ${number} of ${lines[lines.length - 1].dataset.line}`;
  one("#diagrams h2").dataset.line = number;
  one("#back").disabled = current === 0;
  one("#forward").disabled = isLast;
  one("#output").scrollTop = one("#output").scrollHeight;
  for (const element of [one(".focus"), ...all(".current .here"), isLast && one(".fault"), line]) {
    if (element) element.scrollIntoView({ block: "nearest" });
  }
}

function onKey(event) {
  const targets = { ArrowRight: current + 1, ArrowLeft: current - 1, Home: 0, End: lines.length };
  if (event.key in targets && !(event.altKey || event.ctrlKey || event.metaKey)) {
    event.preventDefault();
    show(targets[event.key]);
  }
}

function showLinkedLine() {
  show(lines.findIndex((line) => `#${line.id}` === location.hash));
}

if (lines.length) {
  document.body.classList.add("stepping");
  slider.max = lines.length - 1;
  slider.oninput = () => show(Number(slider.value));
  one("#back").onclick = () => show(current - 1);
  one("#forward").onclick = () => show(current + 1);
  one("#hide-later").onchange = (event) => {
    document.body.classList.toggle("hiding", event.target.checked);
  };
  lines.forEach((line, index) => {
    line.onclick = (event) => {
      event.preventDefault();
      show(index);
    };
  });
  document.addEventListener("keydown", onKey);
  window.addEventListener("hashchange", showLinkedLine);
  showLinkedLine();
}

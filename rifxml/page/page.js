"use strict";
// The filter. Without scripts its box stays hidden, and the rest of the page works as it is.
const box = document.getElementById("filter");
const all = (selector) => Array.from(document.querySelectorAll(selector));
const wordsOf = (element) => {
  const walker = document.createTreeWalker(element, NodeFilter.SHOW_ELEMENT);
  let text = element.textContent;
  while (walker.nextNode()) text += " " + (walker.currentNode.getAttribute("title") || "");
  return text.toLowerCase();
};
const rules = all("article");
const symbols = all(".symbols li");
const nodes = all("svg .node");
const texts = new Map();

function filter() {
  const words = box.value.toLowerCase().split(/\s+/).filter(Boolean);
  const fits = (element) => {
    if (!texts.has(element)) texts.set(element, wordsOf(element));
    return words.every((word) => texts.get(element).includes(word));
  };
  for (const each of rules) each.hidden = !fits(each);
  for (const each of symbols) each.hidden = !fits(each);
  for (const each of nodes) each.classList.toggle("faded", !fits(each));
  for (const each of all(".group")) {
    each.hidden = words.length > 0 && !each.querySelector("article:not([hidden])");
  }
  const shown = rules.filter((each) => !each.hidden).length;
  document.getElementById("count").textContent = words.length ? `${shown} of ${rules.length} shown` : "";
}

// A link to something that the filter hides clears the filter.
function reveal(anchor) {
  const target = document.getElementById(anchor.slice(1));
  if (target && target.closest("[hidden]")) {
    box.value = "";
    filter();
    target.scrollIntoView();
  }
}

document.addEventListener("click", (event) => {
  const link = event.target.closest("a[href^='#']");
  if (link) reveal(link.getAttribute("href"));
});
window.addEventListener("hashchange", () => reveal(location.hash));
box.addEventListener("input", filter);
box.hidden = false;

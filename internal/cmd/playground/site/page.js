import {ask, stop} from "./engine.js";
import {pack, unpack} from "./link.js";

const byId = id => document.getElementById(id);
const fields = [...document.querySelectorAll("textarea")];
const tabs = [...document.querySelectorAll("[role=tab]")];
let tab = "check";
let typing;

const texts = () => Object.fromEntries(fields.map(field => [field.id, field.value]));

// Users' text goes into the page only through here, as text.
function element(name, ...children) {
  const made = document.createElement(name);
  made.append(...children);
  return made;
}

function offsetOf(text, {Line, Column}) {
  const lines = text.split("\n");
  const before = lines.slice(0, Line - 1).reduce((sum, line) => sum + line.length + 1, 0);
  return before + [...lines[Line - 1] ?? ""].slice(0, Column - 1).join("").length;
}

// mark underlines the word or the tag at each place in a field.
function mark(field, places) {
  const text = field.value + "\n";
  const parts = [];
  let done = 0;
  for (const start of places.map(place => offsetOf(text, place)).sort((a, b) => a - b)) {
    const [word] = text.slice(start).match(/^(element \S+|attribute \S+|.[^\s<>=(\[]*)/u) ?? [""];
    if (start >= done) {
      parts.push(text.slice(done, start), element("mark", word));
      done = start + word.length;
    }
  }
  field.previousElementSibling.replaceChildren(...parts, text.slice(done));
}

const isInField = place => place.Line > 0 && fields.some(field => field.id === place.File);

function pointer(place) {
  const button = element("button", `${place.File}, line ${place.Line}`);
  button.onclick = () => {
    const field = byId(place.File);
    field.focus();
    field.selectionStart = field.selectionEnd = offsetOf(field.value, place);
  };
  return button;
}

function sentence(text) {
  const parts = text.split("`");
  return parts.length % 2 ? parts.map((part, i) => i % 2 ? element("code", part) : part) : [text];
}

function item({severity, message, places, details, example}) {
  const made = element("li", element("p", ...sentence(message), ...places.filter(isInField).map(pointer)));
  made.append(...(details ?? []).map(detail => element("p", ...sentence(detail))));
  if (example) made.append(element("pre", example));
  made.className = severity;
  return made;
}

function say(verdict, tone = "") {
  byId("verdict").value = verdict;
  byId("verdict").className = tone;
}

function show(answer) {
  const findings = answer.findings ?? [];
  say(answer.verdict, answer.holds ? "holds" : "fails");
  byId("findings").replaceChildren(...findings.map(item));
  byId("output").textContent = answer.output ?? "";
  const places = findings.flatMap(finding => finding.places).filter(isInField);
  fields.forEach(field => mark(field, places.filter(place => place.File === field.id)));
}

async function answerTo(kind) {
  const answer = ask({kind, texts: texts()});
  say("Working…");
  byId("findings").replaceChildren();
  byId("stop").hidden = false;
  if (await answer) byId("stop").hidden = true;
  return answer;
}

async function draft() {
  const answer = await answerTo("draft");
  if (answer?.holds) {
    byId("program").value = answer.output;
    await run();
  } else if (answer) {
    show(answer);
  }
}

async function run() {
  clearTimeout(typing);
  history.replaceState(null, "", "#" + await pack({tab, texts: texts()}));
  const answer = await answerTo(tab);
  if (answer) show(answer);
}

function select(name) {
  tab = name;
  tabs.forEach(button => button.ariaSelected = button.value === tab);
  document.querySelectorAll("[data-tabs]").forEach(part => part.hidden = !part.dataset.tabs.includes(tab));
  fields.forEach(field => mark(field, []));
  return tab === "migrate" && !byId("program").value ? draft() : run();
}

async function follow() {
  const state = await unpack(location.hash.slice(1));
  fields.forEach(field => field.value = String(state?.texts?.[field.id] ?? field.value));
  await select(tabs.find(button => button.value === state?.tab)?.value ?? "check");
}

for (const field of fields) {
  field.oninput = () => {
    mark(field, []);
    clearTimeout(typing);
    typing = setTimeout(run, 300);
  };
}
tabs.forEach(button => button.onclick = () => select(button.value));
byId("draft").onclick = draft;
byId("stop").onclick = () => {
  stop();
  say("Stopped.");
  byId("stop").hidden = true;
};
byId("share").onclick = async () => {
  await navigator.clipboard.writeText(location.href);
  byId("share").textContent = "Copied";
  setTimeout(() => byId("share").textContent = "Copy link", 1500);
};
onhashchange = follow;
follow();

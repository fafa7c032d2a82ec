// Sends the records, follows the check's progress, and shows the report in the page.

import { announce, show } from "./live.js";

const [form, progress, answer, result] = ["upload", "progress", "answer", "result"].map((id) =>
  document.getElementById(id),
);
const meter = progress.querySelector("progress");
// The report has styles of its own.
const paper = document.getElementById("report").attachShadow({ mode: "open" });
const parse = (html) => new DOMParser().parseFromString(html, "text/html");
let running, checked;

function advance({ label, done, whole }) {
  progress.hidden = false;
  progress.querySelector("label").textContent = label;
  if (whole) Object.assign(meter, { max: whole, value: done });
  else meter.removeAttribute("value");
}

function reveal(section) {
  section.focus({ preventScroll: true });
  section.scrollIntoView();
}

function fail(message) {
  const notice = Object.assign(document.createElement("p"), { className: "notice bad" });
  answer.replaceChildren(notice);
  announce((notice.textContent = message));
  reveal(answer);
}

function showProblems(html) {
  show(parse(html));
  reveal(answer);
}

function showReport(html) {
  const [whole, css] = html.match(/<style>(.*?)<\/style>/s);
  const sheet = new CSSStyleSheet();
  sheet.replaceSync(css.replace(/^(:root|body)\b/gm, ":host"));
  const report = parse(html.replace(whole, "")).body;
  const main = report.querySelector("main");
  main.replaceWith(...main.childNodes);
  paper.adoptedStyleSheets = [sheet];
  paper.replaceChildren(...report.childNodes);
  result.hidden = false;
  announce(paper.querySelector(".verdict").textContent);
  reveal(result);
}

// Only XMLHttpRequest tells how much of an upload has gone.
function send({ url, body }, prepare) {
  running?.abort();
  const request = (running = new XMLHttpRequest());
  request.open(body ? "POST" : "GET", url);
  prepare(request);
  request.upload.onprogress = (sent) =>
    advance({ label: "Sending", done: sent.loaded, whole: sent.total });
  request.onerror = () => fail("The files could not be sent. Choose them again, and check that the server is running.");
  request.onloadend = () => (progress.hidden = true);
  answer.replaceChildren();
  advance({ label: "Working" });
  request.send(body);
}

function check(records) {
  checked = records;
  result.hidden = true;
  send(records, (request) => {
    let read = 0;
    const lines = () => {
      const text = request.responseText;
      const fresh = text.slice(read, (read = text.lastIndexOf("\n") + 1));
      return fresh.split("\n").filter(Boolean).map((line) => JSON.parse(line));
    };
    request.setRequestHeader("Accept", "application/x-ndjson");
    request.onprogress = request.onload = () => {
      if (request.status !== 200) return fail("The server has a fault. Its terminal shows where.");
      for (const line of lines()) {
        if ("report" in line) showReport(line.report);
        else if ("page" in line) showProblems(line.page);
        else advance(line);
      }
    };
  });
}

// The server has kept nothing, so the same records go to it again.
function download({ format, name }) {
  send({ url: `${checked.url}?format=${format}`, body: checked.body }, (request) => {
    request.responseType = "blob";
    request.setRequestHeader("Accept", "text/html");
    request.onload = async () => {
      if (request.status !== 200) return showProblems(await request.response.text());
      const href = URL.createObjectURL(request.response);
      Object.assign(document.createElement("a"), { href, download: name }).click();
      setTimeout(() => URL.revokeObjectURL(href), 60_000);
    };
  });
}

form.addEventListener("submit", (event) => {
  event.preventDefault();
  check({ url: "/check", body: new FormData(form) });
});
// A mended file has the same name, and choosing it again would otherwise be no change.
form.files.addEventListener("click", () => (form.files.value = ""));
form.files.addEventListener("change", () => form.files.value && form.requestSubmit());
progress.querySelector("button").addEventListener("click", () => running.abort());

document.addEventListener("click", (event) => {
  const example = event.target.closest("[data-example]");
  const button = event.target.closest("[data-format]");
  if (example && !event.ctrlKey && !event.metaKey) {
    event.preventDefault();
    check({ url: example.pathname });
  }
  if (button) download(button.dataset);
});

// A link cannot find its target inside a shadow tree by itself.
paper.addEventListener("click", (event) => {
  const target = paper.getElementById(event.target.closest("a")?.hash.slice(1));
  if (!target) return;
  event.preventDefault();
  target.tabIndex = -1;
  reveal(target);
});

for (const type of ["dragover", "dragleave", "drop"]) {
  document.addEventListener(type, (event) => {
    if (!event.dataTransfer.types.includes("Files")) return;
    event.preventDefault();
    form.classList.toggle("over", type === "dragover");
    if (type !== "drop") return;
    form.files.files = event.dataTransfer.files;
    form.requestSubmit();
  });
}

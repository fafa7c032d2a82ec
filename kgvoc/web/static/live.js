// Answers a form in place. The server still renders the whole page, and this copies what changed.

document.documentElement.classList.add("scripted");

export function announce(text) {
  document.getElementById("announcer").textContent = text;
}

export function show(page) {
  for (const region of document.querySelectorAll("[data-swap]")) {
    const fresh = page.getElementById(region.id);
    const focused = region.contains(document.activeElement) && document.activeElement.id;
    region.replaceChildren(...fresh.childNodes);
    region.removeAttribute("aria-busy");
    if (focused) document.getElementById(focused)?.focus();
  }
  for (const field of document.querySelectorAll("[data-field]")) {
    const fresh = page.getElementById(field.id);
    if (fresh) narrow(field, fresh);
  }
  document.title = page.title;
  announce(document.querySelector("[data-announce]")?.textContent ?? "");
}

// What has been typed stays, and a list is rebuilt only if its choices differ.
function narrow(field, fresh) {
  field.hidden = fresh.hidden;
  field.className = fresh.className;
  const [list, freshList] = [field, fresh].map((one) => one.querySelector("[data-choices]"));
  if (list && list.textContent !== freshList.textContent) list.innerHTML = freshList.innerHTML;
}

function clear(form, names) {
  for (const control of form.elements) {
    if (!names.includes(control.name)) continue;
    if (control.type === "checkbox") control.checked = false;
    else control.value = "";
  }
}

let pending;

async function ask(form) {
  pending?.abort();
  const { signal } = (pending = new AbortController());
  const filled = [...new FormData(form)].filter(([, value]) => value);
  const body = new URLSearchParams(filled);
  const path = new URL(form.action).pathname;
  const url = `${path}?${body}`;
  const options = { signal, headers: { Accept: "text/html" } };
  document.getElementById("answer").setAttribute("aria-busy", "true");
  try {
    const response = await (form.method === "post"
      ? fetch(path, { ...options, method: "POST", body })
      : fetch(url, options));
    show(new DOMParser().parseFromString(await response.text(), "text/html"));
    history.replaceState(null, "", url.length < 8000 ? url : path);
  } catch {
    // An old answer must never stand beside a new question, so let the browser say what is wrong.
    if (!signal.aborted) form.submit();
  }
}

for (const form of document.querySelectorAll("[data-live]")) {
  form.addEventListener("submit", async (event) => {
    if (event.submitter?.hasAttribute("formaction")) return;
    event.preventDefault();
    await ask(form);
    const answer = document.getElementById("answer");
    if (answer.getBoundingClientRect().top > innerHeight * 0.8) answer.scrollIntoView();
  });
  form.addEventListener("change", (event) => {
    clear(form, event.target.dataset.resets?.split(" ") ?? []);
    if (form.dataset.live === "change") ask(form);
  });
  form.addEventListener("keydown", (event) => {
    if (event.key === "Enter" && (event.ctrlKey || event.metaKey)) form.requestSubmit();
  });
}

document.addEventListener("click", async (event) => {
  const link = event.target.closest("[data-copy]");
  if (!link || !navigator.clipboard) return;
  event.preventDefault();
  await navigator.clipboard.writeText(link.href).catch(() => location.assign(link.href));
  announce((link.textContent = "Link copied"));
});

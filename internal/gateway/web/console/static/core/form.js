// Forms whose faults are shown beside them, and which cannot be sent twice by a second Enter.
import { button, el } from "./dom.js";

export const labelled = (label, control, wide) => el("label", { class: wide && "wide" }, el("span", {}, label), control);

export const input = (name, attributes = {}) => el("input", { name, autocomplete: "off", spellcheck: "false", ...attributes });

// dateInput also takes what matches a second pattern. A browser's own date field would order day and month by its language.
export const dateInput = (name, value, other) => input(name, { value, "aria-label": name, placeholder: "YYYY-MM-DD", pattern: `\\d{4}-\\d\\d-\\d\\d${other ? `|${other}` : ""}` });

// setChoices takes [value, label] pairs or plain values. It keeps the choice made, and leaves an unchanged list alone,
// since redrawing would close it.
export function setChoices(control, choices) {
  const options = choices.map((choice) => [choice].flat()).map(([value, label = value]) => el("option", { value }, label));
  if (options.length === control.options.length && options.every((option, i) => option.isEqualNode(control.options[i]))) return;
  const chosen = control.value;
  control.replaceChildren(...options);
  if (options.some((option) => option.value === chosen)) control.value = chosen;
}

export function select(name, choices = []) {
  const control = el("select", { name, "aria-label": name });
  setChoices(control, choices);
  return control;
}

export const submit = (label) => el("button", { type: "submit" }, label);

export function form(attributes, children, act) {
  const problem = el("p", { class: "problem", role: "alert" });
  let busy = false;
  async function onsubmit(event) {
    event.preventDefault();
    if (busy) return;
    busy = true;
    problem.textContent = "";
    try {
      await act();
    } catch (error) {
      problem.textContent = error.message;
    } finally {
      busy = false;
    }
  }
  // A held key must not send one order after another.
  const onkeydown = (event) => { if (event.key === "Enter" && event.repeat) event.preventDefault(); };
  const oninput = () => { problem.textContent = ""; };
  return el("form", { ...attributes, onsubmit, onkeydown, oninput }, children, problem);
}

// ask shows a form over the page until act succeeds or the user backs out.
export function ask(title, children, action, act) {
  const buttons = el("div", { class: "buttons wide" }, button("Back", () => dialog.close()), submit(action));
  const dialog = el("dialog", { "aria-label": title, onclose: () => dialog.remove() }, el("p", {}, title),
    form({}, [...children, buttons], async () => {
      await act();
      dialog.close();
    }));
  document.body.append(dialog);
  dialog.showModal();
  dialog.querySelector("input")?.select();
}

// optional reads a control that may be left empty.
export const optional = (control, read, what) => (control.value.trim() ? read(control.value, what) : undefined);

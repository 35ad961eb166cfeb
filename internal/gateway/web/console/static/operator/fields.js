// Dialogs that edit a record. A field is { name, element, read }, and reads as undefined when it is left empty.
import { readDecimal, readSize } from "../core/decimal.js";
import { el, note } from "../core/dom.js";
import { ask, input, labelled, optional, select } from "../core/form.js";
import { size, words } from "../core/format.js";

const typed = (read, show = String) => (name, label, value, attributes = {}) => {
  const control = input(name, { value: value === undefined ? undefined : show(value), ...attributes });
  // What is left alone is not read back, so that a name with a comma in it stays one name.
  return { name, element: labelled(label, control), read: () => (control.value === control.defaultValue ? value : optional(control, read, label)) };
};

function readWhole(text, what) {
  if (!/^\d{1,9}$/.test(text.trim())) throw new Error(`${what}: write a whole number.`);
  return Number(text);
}

export function readDate(text, what) {
  if (!/^\d{4}-\d\d-\d\d$/.test(text.trim())) throw new Error(`${what}: write a date such as 2027-01-12.`);
  return text.trim();
}

const splitNames = (text) => text.split(",").map((name) => name.trim()).filter(Boolean);

export const nameField = typed((text) => text.trim());
export const decimalField = typed(readDecimal);
export const wholeField = typed(readWhole);
export const dateField = (name, label, value, attributes) => typed(readDate)(name, label, value, { placeholder: "YYYY-MM-DD", ...attributes });

// sizeField also takes cash, which alone can have a fraction.
export const sizeField = typed((text, what) => (/^\d+\.\d+$/.test(text.trim()) ? readDecimal(text, what) : readSize(text, what)), (amount) => (/\.\d*[1-9]/.test(amount) ? amount : size(amount)));

// namesField tells a list that is left out from one that is empty, which is written "none".
export const namesField = typed((text) => (text.trim().toLowerCase() === "none" ? [] : splitNames(text)), (names) => names.join(", ") || "none");

// choiceField takes [value, label] pairs or plain values.
export function choiceField(name, label, value, choices) {
  const control = select(name, choices.map((choice) => (Array.isArray(choice) ? choice : [choice, words(choice)])));
  if (value !== undefined) control.value = value;
  return { name, element: labelled(label, control), read: () => control.value || undefined };
}

const tickBox = (label, attributes) => el("label", { class: "tick" }, el("input", { type: "checkbox", ...attributes }), label);

export function flagField(name, label, value) {
  const element = tickBox(label, { name, checked: Boolean(value) });
  return { name, element, read: () => element.firstChild.checked };
}

// ticksField chooses any of some [value, label] pairs.
export function ticksField(name, label, values, choices) {
  const boxes = choices.map(([value, text]) => tickBox(text, { name, value, checked: values.includes(value) }));
  const element = el("fieldset", { class: "wide" }, el("legend", {}, label), el("div", {}, boxes));
  return { name, element, read: () => boxes.filter((box) => box.firstChild.checked).map((box) => box.firstChild.value) };
}

export function wide(field) {
  field.element.classList.add("wide");
  return field;
}

export const remark = (text) => ({ element: note(text) });

export const valuesOf = (fields) => Object.fromEntries(fields.filter((field) => field.read).map((field) => [field.name, field.read()]));

// edit gives save the fields' values, and those of them that the user has changed.
export function edit(title, fields, action, save) {
  const before = valuesOf(fields);
  ask(title, fields.map((field) => field.element), action, () => {
    const values = valuesOf(fields);
    return save(values, Object.fromEntries(Object.entries(values).filter(([name, value]) => JSON.stringify(value) !== JSON.stringify(before[name]))));
  });
}

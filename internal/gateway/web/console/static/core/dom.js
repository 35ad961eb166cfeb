// Builds elements. A string child becomes a text node, so nothing that a user named is ever read as markup.

function fill(element, attributes, children) {
  for (const [name, value] of Object.entries(attributes)) {
    if (typeof value === "function") element[name] = value;
    else if (value !== undefined && value !== false) element.setAttribute(name, value === true ? "" : value);
  }
  element.append(...children.flat().filter((child) => child !== undefined && child !== null && child !== false));
  return element;
}

export const el = (tag, attributes = {}, ...children) => fill(document.createElement(tag), attributes, children);

export const svg = (tag, attributes = {}, ...children) =>
  fill(document.createElementNS("http://www.w3.org/2000/svg", tag), attributes, children);

export const toned = (tone, text) => el("span", { class: tone }, text);

export const button = (label, onclick, tone) => el("button", { type: "button", class: tone, onclick }, label);

export const note = (text) => el("p", { class: "note" }, text);

export function panel(id, title, content, ...tools) {
  return el("section", { class: "panel", id, "aria-label": title },
    el("header", {}, el("h2", {}, title), tools), el("div", { class: "content" }, content));
}

// facts fills a description list from [term, value] pairs, leaving out those with no value.
export function facts(list, pairs) {
  list.replaceChildren(...pairs.filter(([, value]) => value).flatMap(([term, value]) => [el("dt", {}, term), el("dd", {}, value)]));
}

// confirmed asks before a command that cannot be taken back. The safe answer has the focus.
export function confirmed(question, action) {
  return new Promise((resolve) => {
    const dialog = el("dialog", {}, el("p", {}, question), el("div", { class: "buttons" },
      button("Back", () => dialog.close()), button(action, () => dialog.close("yes"), "danger")));
    dialog.onclose = () => {
      dialog.remove();
      resolve(dialog.returnValue === "yes");
    };
    document.body.append(dialog);
    dialog.showModal();
  });
}

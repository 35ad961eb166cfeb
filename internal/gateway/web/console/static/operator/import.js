// Files of reference data: a preview of what they would change, and then their import.
import { get } from "../core/api.js";
import { button, el, note, panel, toned } from "../core/dom.js";
import { form, labelled, select, submit } from "../core/form.js";
import { count, words } from "../core/format.js";
import { announce, changed, state } from "../core/state.js";
import { text } from "../core/table.js";
import { choiceField, flagField, nameField, valuesOf, wide } from "./fields.js";
import { listing } from "./listing.js";

const kinds = ["prices", "fixings", "securities", "baskets", "participants", "credit", "holidays", "identifiers", "exchange-rates"];
const patience = 60000;

function fileChoice() {
  const kind = select("kind", kinds.map((name) => [name, name.replace("-", " ")]));
  const file = el("input", { type: "file", name: "file", multiple: true });
  return { kind, file, element: el("div", { class: "wide file" }, labelled("Kind", kind), labelled("File", file)) };
}

function optionFields() {
  const lines = (name, label, placeholder) => {
    const control = el("textarea", { name, placeholder, rows: 2, spellcheck: "false" });
    return { name, element: labelled(label, control, true), read: () => control.value.split("\n").map((line) => line.trim()).filter(Boolean) };
  };
  return [
    lines("set", "Values for missing columns (--set), one a line", "markets=DE-LCH"), lines("column", "Other headers (--column), one a line", "clean_price=Close"),
    choiceField("dates", "01/02/2027 is (--dates)", undefined, [["", "as the file shows"], ["dmy", "1 February"], ["mdy", "2 January"]]),
    choiceField("decimal", "Decimal mark (--decimal)", undefined, [["", "as the file shows"], "point", "comma"]),
    wide(nameField("encoding", "Encoding", undefined, { placeholder: "as the file shows, or such as windows-1250" })),
    flagField("skip-unlisted", "Skip unlisted securities"), flagField("correct", "Correct securities' terms"),
  ];
}

// gather copies the files, so that what is imported is what was previewed, whatever then happens on disk.
async function gather(choices, options) {
  const body = new FormData();
  for (const { kind, file } of choices) {
    for (const each of file.files) {
      const bytes = await each.arrayBuffer().catch(() => { throw new Error(`${each.name} has changed or gone: choose it again.`); });
      body.append(kind.value, new Blob([bytes]), each.name);
    }
  }
  if ([...body].length === 0) throw new Error("Choose a file.");
  for (const [name, values] of Object.entries(valuesOf(options))) [values].flat().filter(Boolean).forEach((value) => body.append(name, value));
  return body;
}

function upload(path, body) {
  if (!state.live) throw new Error("Not sent: the connection is down.");
  return get(path, {}, { method: "POST", body, signal: AbortSignal.timeout(patience) });
}

// changeRows has a row for each value that is replaced, and one for each other item.
const changeRows = (result) => result.changes.flatMap((change) => (change.replaces ? change.fields.map((field) => ({ ...change, ...field }))
  : { ...change, new: change.fields.map((field) => `${words(field.name)} ${field.new}`).join(", ") })).map((row, id) => ({ ...row, id }));

const remarkRows = (result) => [
  ...result.notes.map((says) => ({ tone: "warn", says })),
  ...result.skipped.map((row) => ({ tone: "dim", says: `${row.place}: ${row.subject} is skipped: ${row.reason}` })),
].map((row, id) => ({ ...row, id }));

function summary(result) {
  const lines = result.counts.map((c) => `${c.kind}: ${count(c.imported)} ${result.dry_run ? "to import" : "imported"}, ${count(c.unchanged)} unchanged, ${count(c.skipped)} skipped`);
  return [
    el("p", { class: result.dry_run ? "warn" : "good" }, result.dry_run ? "A preview: nothing has changed yet." : "Imported."), ...lines.map((line) => el("p", {}, line)),
    ...(result.notes.length > 0 ? [el("p", { class: "warn" }, "Read the notes: something was guessed, or looks wrong.")] : []),
    ...(result.left_out > 0 ? [el("p", { class: "warn" }, `${count(result.left_out)} further rows are not listed. tenor import --dry-run lists them all.`)] : []),
  ];
}

function build() {
  const changes = listing("changes", "Changes", {
    key: (row) => row.id, empty: "Nothing to show. Choose files, and preview them.", words: (row) => [row.subject, row.place, row.kind],
    columns: [
      text("Row", (row) => row.place), text("Of", (row) => row.subject), text("Field", (row) => (row.replaces ? words(row.name) : toned("good", "set"))),
      text("Old", (row) => toned("dim", row.old)), text("New", (row) => row.new),
    ],
  });
  const remarks = listing("remarks", "Notes and skipped rows", {
    key: (row) => row.id, empty: "None.", words: (row) => [row.says], columns: [text("Note", (row) => toned(row.tone, row.says))],
  });
  const [choices, options] = [[fileChoice()], optionFields()];
  const files = el("div", { class: "wide stack" }, choices[0].element);
  const outcome = el("div", { id: "outcome", class: "wide", role: "status" });
  let shown = { changes: [], remarks: [] };
  let previewed; // the upload that the preview on show is of
  let edits = 0;

  function show(result, upload) {
    shown = { changes: result ? changeRows(result) : [], remarks: result ? remarkRows(result) : [] };
    outcome.replaceChildren(...(result ? summary(result) : []));
    previewed = upload;
    changed();
  }

  async function working(work) {
    show();
    outcome.append(el("p", { class: "dim" }, "Working…"));
    try {
      await work();
    } catch (error) {
      show();
      outcome.append(el("p", { class: "problem" }, error.message));
    }
  }

  const preview = () => working(async () => {
    const [at, body] = [edits, await gather(choices, options)];
    const result = await upload("import/preview", body);
    if (at === edits) show(result, body);
  });

  function apply() {
    const body = previewed;
    if (!body) return;
    working(async () => {
      show(await upload("import", body).catch((error) => {
        throw error.status ? error : new Error(`${error.message} The files may have been imported: preview them again to see.`);
      }));
      announce("The files are imported.", "good");
    });
  }

  function anotherFile() {
    choices.push(fileChoice());
    files.append(choices.at(-1).element);
  }

  const go = button("Import what was previewed", apply, "wide good");
  const controls = form({}, [
    files, button("Another kind of file", anotherFile, "wide"), ...options.map((field) => field.element), submit("Preview"), go, outcome,
    note("All the files are imported together, or none. Trading waits while a large one is previewed or imported."),
  ], preview);
  controls.addEventListener("input", () => {
    edits++;
    show();
  });

  function draw() {
    changes.show(shown.changes);
    remarks.show(shown.remarks);
    go.disabled = !previewed;
  }

  return { element: el("div", { class: "view sidebar" }, el("div", { class: "stack footed" }, changes.element, remarks.element), panel("upload", "Files", controls)), draw };
}

export const importing = { name: "Import", needs: [], build };

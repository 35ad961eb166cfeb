// A calendar's coming holidays.
import { button } from "../core/dom.js";
import { select, setChoices } from "../core/form.js";
import { act, send } from "../core/link.js";
import { remembered } from "../core/remembered.js";
import { announce, changed, listed } from "../core/state.js";
import { number, text } from "../core/table.js";
import { edit, nameField, readDate, remark, wide } from "./fields.js";
import { listing } from "./listing.js";

const weekday = (date) => new Date(date).toLocaleDateString("en-GB", { weekday: "long", timeZone: "UTC" });

function add(calendar) {
  const dates = wide(nameField("dates", "Dates, with commas between", undefined, { required: true, placeholder: "YYYY-MM-DD" }));
  edit(`Close ${calendar} on future days`, [dates, remark("Orders that would start or end on one are cancelled. Trades keep their dates.")], "Add", async (typed) => {
    const days = (typed.dates ?? "").split(/[\s,;]+/).filter(Boolean).map((date) => readDate(date, "Dates"));
    await send({ type: "add_holidays", calendar, dates: days });
    announce(`${calendar} is closed on ${days.join(", ")}.`);
  });
}

const remove = ({ calendar, date }) => act({ type: "remove_holidays", calendar, dates: [date] }, `${calendar} is open on ${date}.`,
  `Open ${calendar} on ${weekday(date)} ${date}? Orders and trades keep their dates.`, "Remove");

export function holidaysPanel() {
  const calendar = select("calendar");
  calendar.onchange = changed;
  const daysOf = remembered((shown) => (shown?.holidays ?? []).map((date) => ({ calendar: shown.calendar, date })));
  const days = listing("holidays", "Holidays", {
    key: (day) => `${day.calendar} ${day.date}`, empty: "No holiday to come.", words: (day) => [day.date],
    columns: [text("Date", (day) => day.date), text("Day", (day) => weekday(day.date)), number("", (day) => days.button("Remove", day, remove))],
  }, calendar, button("Add", () => calendar.value && add(calendar.value)));
  function draw() {
    setChoices(calendar, listed("calendars").map((each) => each.calendar));
    days.show(daysOf(listed("calendars").find((each) => each.calendar === calendar.value)));
  }
  return { element: days.element, draw };
}

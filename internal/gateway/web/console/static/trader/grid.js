// Instruments down and tenors across, with the best bid and offer in each cell. A click fills the ticket and sends nothing.
import { bookKey, instrument, isHalted, labelOf, listedIn, term } from "../core/book.js";
import { button, el, toned } from "../core/dom.js";
import { input } from "../core/form.js";
import { day, level, size } from "../core/format.js";
import { keepsValue } from "../core/kept.js";
import { remembered } from "../core/remembered.js";
import { changed, marketNamed, state } from "../core/state.js";
import { table } from "../core/table.js";
import { rowKey, rowSource } from "./rows.js";
import { isAt, plainBook, tenorsOf } from "./tenors.js";
import { best } from "./touch.js";
import { watchlists } from "./watchlists.js";

const rowHeight = 33; // as in trader.css

// A column's book gives the book in a row, which may be empty, or undefined if there is none.
function columnsFor(market, tenors, isRepo, hasOdd) {
  const plain = (title, dates, about) => ({
    title, about, book: (row) => (row.further ? undefined : row.books?.find((book) => isAt(book, dates)) ?? plainBook(market, row, dates)),
  });
  return [
    ...(isRepo ? tenors.map((dates) => plain(dates.tenor, dates, day(dates.end))) : [plain("Outright", {})]),
    ...(hasOdd ? [{ title: "Other", isOdd: true, book: (row) => row.odd }] : []),
  ];
}

const halted = ({ isin, basket }) => isHalted({ market: state.market, isin, basket });

const isPicked = (book) => Boolean(book && state.picked) && labelOf(book) === labelOf(state.picked) && bookKey(book) === bookKey(state.picked);

function half(book, side, withSize) {
  const top = best(book, side);
  return el("span", { class: side, "data-side": side }, top && el("b", {}, level(top.level)), top && withSize && el("small", {}, size(top.size)));
}

function cell(book, isOdd) {
  if (!book) return "";
  return el("div", { class: isPicked(book) ? "cell picked" : "cell", title: isOdd && term(book) },
    half(book, "bid", !isOdd), half(book, "offer", !isOdd), isOdd && el("small", { class: "term" }, term(book) || "spread"));
}

const looksOf = (book, isOdd) => (book ? JSON.stringify([best(book, "bid"), best(book, "offer"), isPicked(book), isOdd && term(book)]) : "");

// gridPanel calls pick(book), and trade(side, best) for the side of the picked book that was clicked.
export function gridPanel({ pick, trade }) {
  const lists = watchlists();
  const search = keepsValue(input("search", { type: "search", placeholder: "Search ISIN or name  /", "aria-label": "Search" }), "search");
  const content = el("div", { class: "content" });
  const rowsFor = rowSource();
  let rows = [];
  let grid;

  function name(row) {
    if (row.further) return "";
    const [label, watched] = [labelOf(row), lists.current().has(labelOf(row))];
    const star = button(watched ? "★" : "☆", () => lists.toggle(label), "star local");
    Object.assign(star, { ariaPressed: watched, ariaLabel: `Watch ${label}`, tabIndex: -1 });
    const about = instrument(row).slice(label.length + 1) || (row.basket ? "basket" : "");
    return el("div", { class: "instrument", title: instrument(row) }, star, el("b", {}, label), " ",
      el("small", {}, halted(row) && toned("bad", "HALTED "), about));
  }

  // The tenors are read again now and then, and only new dates should make a new table.
  const tenorsFrom = remembered(JSON.parse);
  const gridFor = remembered((...shape) => {
    const columns = columnsFor(...shape);
    const made = table({
      key: rowKey, height: rowHeight, empty: "Nothing to list. Search the market, and a star puts an instrument on the watchlist.",
      columns: [{
        title: el("span", {}, "Instrument", el("span", { class: "legend" }, toned("bid", "bid"), " ", toned("offer", "offer"))), cell: name,
        looks: (row) => (row.further ? "" : JSON.stringify([instrument(row), lists.current().has(labelOf(row)), halted(row)])),
      }, ...columns.map((column) => ({
        title: el("span", {}, el("b", {}, column.title), " ", column.about), class: column.isOdd ? "tenor odd" : "tenor",
        cell: (row) => cell(column.book(row), column.isOdd), looks: (row) => looksOf(column.book(row), column.isOdd),
      }))],
      onPick(row, place, target) {
        const book = columns[place - 1]?.book(row) ?? bookIn(row, columns);
        const side = target.closest("[data-side]")?.dataset.side;
        if (book) pick(book);
        if (side) trade(side, best(book, side));
      },
    });
    content.replaceChildren(made.element);
    return { ...made, columns };
  });

  // position gives the picked book's row and column, each -1 if it is not in the grid.
  function position() {
    const label = labelOf(state.picked ?? {});
    const row = rows.findIndex((each) => labelOf(each) === label && grid.columns.some((column) => isPicked(column.book(each))));
    return [row, row < 0 ? -1 : grid.columns.findIndex((column) => isPicked(column.book(rows[row])))];
  }

  // bookIn keeps to the picked tenor if that has orders in the row, or if nothing has.
  function bookIn(row, columns) {
    const books = columns.map((column) => column.book(row)).filter(Boolean);
    const sameTerm = books.find((book) => book.start === state.picked?.start && book.end === state.picked?.end);
    const hasOrders = (book) => book && state.books.has(bookKey(book));
    return [sameTerm, ...books].find(hasOrders) ?? sameTerm ?? books[columns.findIndex((column) => column.title === "SN")] ?? books[0];
  }

  function pickFirst() {
    const book = rows[0] && bookIn(rows[0], grid.columns);
    if (book) pick(book);
    grid.reveal(0);
  }

  function step(down, across) {
    let [row, column] = position();
    if (row < 0) return pickFirst();
    while (rows[row += down] && grid.columns[column += across]) {
      const book = grid.columns[column].book(rows[row]);
      if (!book || isPicked(book)) continue;
      pick(book);
      return grid.reveal(row);
    }
  }

  const redraw = remembered((typed, showing) => {
    const found = rowsFor(typed, showing);
    rows = found.rows;
    grid = gridFor(state.market, tenorsFrom(JSON.stringify(tenorsOf(state.market))), marketNamed(state.market)?.product === "repo", found.hasOdd);
    grid.show(rows);
  });

  // The grid is the dearest thing to draw, so a key in the ticket must not draw it. These are all that it depends on.
  const draw = () => redraw(search.value.trim(), lists.showing(), lists.current(), state.books, state.bookChanges, state.picked,
    listedIn(state.market), state.lists.markets, state.lists.tenors);

  search.oninput = () => {
    content.scrollTop = 0;
    changed();
  };
  search.onkeydown = (event) => {
    if (!["Enter", "ArrowDown"].includes(event.key)) return;
    draw();
    pickFirst();
    search.blur();
  };

  return {
    content, tools: [search, lists.element], draw, step, pickFirst, revealPicked: () => grid.reveal(position()[0]),
    search: () => search.select(), watch: () => state.picked && lists.toggle(labelOf(state.picked)),
  };
}

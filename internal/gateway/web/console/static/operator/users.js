// Users, their roles and their secrets.
import { button, el, toned } from "../core/dom.js";
import { words } from "../core/format.js";
import { act, send } from "../core/link.js";
import { announce, listed, state } from "../core/state.js";
import { number, text } from "../core/table.js";
import { choiceField, edit, nameField, remark, ticksField, wide } from "./fields.js";
import { listing } from "./listing.js";
import { firmChoices, firmLabel, userLabel } from "./names.js";

// newSecret has 130 bits, as those of tenor secret do.
const newSecret = () => Array.from(crypto.getRandomValues(new Uint8Array(26)), (byte) => "ABCDEFGHIJKLMNOPQRSTUVWXYZ234567"[byte % 32]).join("");

// secretFields show a secret before it is set, since an operator who sets its own is logged out at once.
const secretFields = () => [wide(nameField("secret", "Secret", newSecret(), { required: true })), remark("Copy the secret now: the venue keeps only its hash.")];

const accountFields = (user) => [
  choiceField("role", "Role", user.role, ["trader", "read_only", "operator"]), nameField("company", "Commissioned company", user.company, { placeholder: "none" }),
  ticksField("participants", "Firms", user.participants ?? [], firmChoices()),
];

async function save(account, done) {
  await send({ type: "set_user", ...account });
  announce(done);
}

function add() {
  const name = wide(nameField("user", "Name", undefined, { required: true }));
  edit("Add a user", [name, ...accountFields({}), ...secretFields()], "Add", (account) => {
    if (listed("users").some(({ user }) => user === account.user)) throw new Error(`There is a user ${account.user} already.`);
    return save(account, `${account.user} is added.`);
  });
}

const change = (account) => edit(`Change ${userLabel(account.user)}, whose connections then end`, accountFields(account), "Save",
  (values) => save({ user: account.user, ...values }, `${userLabel(account.user)} is saved.`));

const renewSecret = (account) => edit(`Give ${userLabel(account.user)} a new secret. The old one stops working at once.`, secretFields(), "Set secret",
  ({ secret }) => save({ ...account, secret }, `${userLabel(account.user)} has a new secret.`));

const remove = ({ user }) => act({ type: "remove_user", user }, `${userLabel(user)} is removed.`,
  `Remove ${userLabel(user)}? ${user === state.me.user ? "That is you, and you are logged out." : "Its connections end."}`, "Remove");

export function usersPanel() {
  const users = listing("users", "Users", {
    key: (account) => account.user, empty: "No users.", words: (account) => [account.user, account.role, ...(account.participants ?? [])],
    columns: [
      text("User", (account) => el("bdi", { class: "name" }, userLabel(account.user))), text("Role", (account) => words(account.role)),
      text("Firms", (account) => account.participants?.map(firmLabel).join(", ") || toned("dim", "none")), text("Company", (account) => account.company),
      number("", (account) => [users.button("Edit", account, change), users.button("New secret", account, renewSecret), users.button("Remove", account, remove, "danger")]),
    ],
  }, button("Add a user", add));
  return { element: users.element, draw: () => users.show(listed("users")) };
}

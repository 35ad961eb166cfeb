// What the browser keeps for a user: its place, as long as the tab, and its preferences for good.
import { state } from "./state.js";

// A browser may refuse to store, and what it has may be anything. Neither must stop the desk.
function keptIn(storage) {
  const key = (name) => JSON.stringify([state.me.user, name]);
  return {
    get(name) {
      try {
        return JSON.parse(storage().getItem(key(name))) ?? undefined;
      } catch {
        return undefined;
      }
    },
    // set reports whether it could.
    set(name, value) {
      try {
        storage().setItem(key(name), JSON.stringify(value ?? null));
        return true;
      } catch {
        return false;
      }
    },
  };
}

export const place = keptIn(() => sessionStorage);
export const preferences = keptIn(() => localStorage);

// keepsValue has a control start with the value that it had before a reload.
export function keepsValue(control, name) {
  const kept = place.get(name);
  if (kept !== undefined && (!control.options || [...control.options].some((option) => option.value === kept))) control.value = kept;
  control.addEventListener("input", () => place.set(name, control.value));
  return control;
}

// Starts the console: logs in, then shows the desk.
import { token } from "./core/api.js";
import { el } from "./core/dom.js";
import { form, input, labelled, submit } from "./core/form.js";
import { identify } from "./core/link.js";
import { showShell } from "./shell.js";

// takeLinkToken moves a link's token out of the address bar and the tab's history.
function takeLinkToken() {
  if (!location.hash.startsWith("#token=")) return false;
  token.set(location.hash.slice("#token=".length));
  history.replaceState(null, "", location.pathname);
  return true;
}

async function enter() {
  try {
    await identify();
  } catch (error) {
    if (error.status !== 401) throw error;
    token.forget();
    throw new Error("The venue does not know that user and secret.");
  }
  showShell();
}

function showLogin(problem = "") {
  const user = input("user", { autocomplete: "username", required: true });
  const secret = input("secret", { type: "password", autocomplete: "current-password", required: true });
  const login = form({ id: "login" }, [el("h1", {}, "Tenor"), labelled("User", user), labelled("Secret", secret), submit("Log in")], () => {
    token.set(`${encodeURIComponent(user.value)}:${encodeURIComponent(secret.value)}`);
    return enter();
  });
  login.querySelector(".problem").textContent = problem;
  document.body.replaceChildren(login);
  user.focus();
}

window.onhashchange = () => takeLinkToken() && location.reload();
takeLinkToken();
if (token.get()) enter().catch((error) => showLogin(error.message));
else showLogin();

// The login form. No other script is served before a login, so it has its own few texts.

const czech = {
  User: "Uživatel",
  Password: "Heslo",
  "Log in": "Přihlásit",
  "Wrong user or password.": "Nesprávný uživatel nebo heslo.",
  "Too many tries. Wait a moment.": "Příliš mnoho pokusů. Chvíli počkejte.",
  "The controller does not answer.": "Regulátor neodpovídá.",
};
const inCzech = (localStorage.getItem("language") ?? navigator.language).startsWith("cs");
const t = (english) => (inCzech ? czech[english] : english);

/** @returns {Promise<string>} why the login failed, or "" */
async function logIn(form) {
  const user = form.user.value.trim(); // a phone's keyboard adds a space to a word that it completes
  const response = await fetch("api/login", {
    method: "POST",
    headers: { "Content-Type": "application/json", "X-Requested-With": "promos" },
    body: JSON.stringify({ user, password: form.password.value }),
  });
  if (response.ok) return "";
  if (response.status === 401) return t("Wrong user or password.");
  if (response.status === 429) return t("Too many tries. Wait a moment.");
  return (await response.json()).error;
}

document.documentElement.lang = inCzech ? "cs" : "en";
document.documentElement.dataset.theme = localStorage.getItem("theme") ?? "";
for (const element of document.querySelectorAll("[data-text]")) element.textContent = t(element.textContent);

document.querySelector("form").addEventListener("submit", async (event) => {
  event.preventDefault();
  const refusal = await logIn(event.target).catch(() => t("The controller does not answer."));
  document.querySelector(".outcome").textContent = refusal;
  if (refusal) return;
  if (location.pathname.endsWith("/")) location.reload();
  else location.replace("./");
});

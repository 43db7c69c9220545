// The cooperative's API key: where it is kept, and the dialog that asks for it.

import { showDialog } from "../controls/dialog.js";
import { labelled, tickBox } from "../controls/inputs.js";
import { el } from "../dom.js";
import { deviceMemory, tabMemory } from "../memory.js";

const button = document.getElementById("key");
let key = tabMemory.read("key") ?? deviceMemory.read("key");
let openQuestion = null;
button.hidden = !key;

export function currentKey() {
  return key;
}

/** Resolves to "use", "forget" or "". Calls that are refused together share one dialog. */
export function askForKey({ wasRefused = false } = {}) {
  button.hidden = false;
  openQuestion ??= ask(wasRefused).finally(() => (openQuestion = null));
  return openQuestion;
}

async function ask(wasRefused) {
  const input = el("input", {
    type: "password",
    autocomplete: "off",
    required: true,
    autofocus: true,
    pattern: "\\s*[!-~]+\\s*",
    title: "A key has no spaces or accents in it.",
  });
  let isLasting = deviceMemory.read("key") !== null;
  const answer = await showDialog({
    title: key && !wasRefused ? "Change your key" : "Enter your key",
    content: [
      key &&
        wasRefused &&
        el("p", { class: "notice danger", role: "alert" }, "That key is unknown or revoked."),
      el(
        "p",
        null,
        "This service shows each cooperative only its own schedules. Its operator gives out the keys.",
      ),
      labelled("API key", input, { hint: "It begins with hk_." }),
      tickBox("Remember it on this device", isLasting, (isTicked) => (isLasting = isTicked)),
    ],
    action: { value: "use", label: "Use this key" },
    otherAction: key && { value: "forget", label: "Forget my key" },
  });
  if (answer) {
    key = answer === "use" ? input.value.trim() : null;
    tabMemory.write("key", isLasting ? null : key);
    deviceMemory.write("key", isLasting ? key : null);
  }
  return answer;
}

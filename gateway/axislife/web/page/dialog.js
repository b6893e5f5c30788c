// Modal forms. They lie outside the parts of the page that polling redraws, so nothing typed is lost.

import { capital } from "./format.js";

/** What `submit` may resolve to, where the dialog shows the answer. */
export const KEEP_OPEN = Symbol("keep open");

/**
 * Opens `dialog` and hands its fields to `submit`. If that fails, the form stays as typed and shows why.
 * Resolves, once the dialog has closed, to whether it went through.
 */
export function ask(dialog, submit) {
  const form = dialog.querySelector("form");
  const problem = form.querySelector(".problem");
  let busy = false;
  problem.textContent = dialog.returnValue = "";
  for (const cancel of form.querySelectorAll(".cancel")) cancel.onclick = () => dialog.close();
  form.onsubmit = async (event) => {
    event.preventDefault();
    if (busy) return;
    busy = true;
    try {
      const fields = new FormData(form);
      problem.textContent = "";
      if ((await submit(Object.fromEntries(fields), fields)) === KEEP_OPEN) return;
      dialog.close("done");
      form.reset();
    } catch (error) {
      problem.textContent = capital(error.message);
    } finally {
      busy = false;
    }
  };
  dialog.showModal();
  return new Promise((resolve) => {
    dialog.onclose = () => resolve(dialog.returnValue === "done");
  });
}

/** For a dialog that serves several purposes. */
export function titled(dialog, title, hint) {
  dialog.querySelector("h2").textContent = title;
  dialog.querySelector(".hint").textContent = hint;
  return dialog;
}

/** Opens a dialog that only informs. */
export const tell = (dialog) => ask(dialog, () => {});

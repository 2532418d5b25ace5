// The Records page. The server draws the list; files are verified and imported here.

import { offerToAcknowledge } from "./attention.js";
import { $ } from "./dom.js";
import { askToImport, verify } from "./filecheck.js";
import { ignoreRepeats } from "./guard.js";

/**
 * @param {string} kind
 * @param {(files: File[]) => unknown} use
 */
function offerFiles(kind, use) {
  const input = $(`#${kind}-files`);
  if (!input) return;
  $(`#${kind}-choose`).onclick = () => input.click();
  input.onchange = () => {
    const files = [...input.files];
    input.value = "";
    if (files.length) use(files);
  };
}

/** A drop only ever verifies, which changes nothing. */
function takeDrops() {
  const cover = $("#drop-here");
  /** @type {(event: DragEvent) => boolean} */
  const hasFiles = (event) => !!event.dataTransfer?.types.includes("Files");
  addEventListener("dragover", (event) => {
    if (!hasFiles(event)) return;
    event.preventDefault();
    cover.hidden = false;
  });
  addEventListener("dragleave", () => (cover.hidden = true));
  addEventListener("drop", (event) => {
    if (!event.dataTransfer || !hasFiles(event)) return;
    event.preventDefault();
    cover.hidden = true;
    verify([...event.dataTransfer.files], [...event.dataTransfer.items].some((item) => item.webkitGetAsEntry()?.isDirectory));
  });
}

ignoreRepeats();
offerToAcknowledge();
offerFiles("verify", verify);
offerFiles("import", askToImport);
takeDrops();

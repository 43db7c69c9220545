// The form's first two steps: a list of fields or of harvesters, with its upload.

import { step } from "../controls/step.js";
import { el, fill } from "../dom.js";
import { area, count } from "../words.js";
import { draft } from "./draft.js";
import { RowTable } from "./table.js";
import { Upload } from "./upload.js";

const WORDS = {
  fields: {
    title: "Fields",
    prompt: "Drop your fields here",
    formats:
      "Shapefile (zipped), GeoJSON, GeoPackage, KML, GML, ISOXML, Telepac XML, CSV, XLSX, XLS, ODS, " +
      "or a whole request as JSON",
  },
  harvesters: {
    title: "Fleet",
    prompt: "Drop your fleet here, or fill in the rows",
    formats: "CSV, XLSX, XLS or ODS. New rows start with typical figures: put in your own.",
  },
};

export function listStep(subject, { onChange, onRequest, signal }) {
  const { key, noun } = subject;
  const total = el("span", { class: "muted" });
  const changed = () => {
    showTotal();
    onChange();
  };
  const table = new RowTable(subject, changed);
  const onItems = (items, warnings, fileName) => {
    draft.change(`The ${key} are now those of ${fileName}.`, () => (draft.request[key] = items));
    const others = table.takeMessages(warnings.map((warning) => ({ ...warning, isWarning: true })));
    changed();
    return others;
  };
  const upload = new Upload({ subject: key, ...WORDS[key], onItems, onRequest, signal });
  const messages = el("div", { "data-pointer": `#/${key}` });
  const element = step(WORDS[key].title, total, upload.zone, upload.report, messages, table.element);

  function showTotal() {
    const items = draft.request[key];
    const hectares = items.reduce(
      (sum, item) => sum + Number(item.area_ha ?? (item.length_m * item.width_m) / 10_000),
      0,
    );
    total.textContent = items.length
      ? count(items.length, noun) + (hectares > 0 ? `, ${area(hectares)}` : "")
      : "";
    if (items.length) fill(messages);
  }

  element.addEventListener("input", showTotal);
  upload.acceptDrops(element);
  showTotal();
  return { element, table, upload };
}

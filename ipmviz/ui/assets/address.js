// Keeps the experiment in the address bar, without adding to the browser's history.
//
// Streamlit sends Python only the query that the page was loaded with. So this script hands the
// newer one back when Python cannot know it: after a restart of the server, and on a return from
// another page, where the step and the layers were known to the browser alone.

const FIELDS = ["v", "e", "unlinked"];
const CONNECTION = "data-test-connection-state";
const memory = (window.ipmvizAddress ??= { visit: null, search: "", written: null });
const identity = (search) => FIELDS.map((name) => new URLSearchParams(search).get(name)).join();

function remember() {
  if (identity(location.search) === memory.written) memory.search = location.search;
}

/** As after the Back button, Streamlit then reads the address afresh and runs the page. */
const reconnection = new MutationObserver(([{ target }]) => {
  if (target.getAttribute(CONNECTION) === "CONNECTED") dispatchEvent(new PopStateEvent("popstate"));
});

function write(fields) {
  const url = new URL(location.href);
  for (const name of FIELDS) url.searchParams.delete(name);
  url.search = `${new URLSearchParams([...Object.entries(fields), ...url.searchParams])}`.replaceAll("%2C", ",");
  if (url.href !== location.href) history.replaceState(history.state, "", url);
  memory.written = identity(url.search);
}

export default function ({ data, setStateValue }) {
  if (data.visit !== memory.visit) {
    const outdated = identity(location.search) === memory.written && identity(data.fields) !== memory.written;
    remember();
    memory.visit = data.visit;
    if (memory.search && (outdated || data.kept)) setStateValue("report", { id: data.visit, search: memory.search });
  }
  write(data.fields);
  remember();
  // The last moment at which the address is still this page's. Listening twice is listening once.
  for (const type of ["pointerdown", "keydown"]) document.addEventListener(type, remember, true);
  const app = document.querySelector(`[${CONNECTION}]`);
  if (app) reconnection.observe(app, { attributeFilter: [CONNECTION] });
  return () => {
    for (const type of ["pointerdown", "keydown"]) document.removeEventListener(type, remember, true);
    reconnection.disconnect();
  };
}

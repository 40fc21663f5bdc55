// Tells Python what stands in the address bar: at once, and whenever the player has come to rest.

const REST_MS = 500;
const listening = new Map();

export default function ({ data, setStateValue }) {
  let timer;
  const report = () =>
    data.known !== location.href && setStateValue("report", { id: location.href });
  const moved = () => {
    clearTimeout(timer);
    timer = setTimeout(report, REST_MS);
  };
  report();
  // Streamlit calls this again with new data, and cleans up only after the last call.
  listening.get(data.key)?.abort();
  const listener = new AbortController();
  listening.set(data.key, listener);
  window.addEventListener("ipmviz-link", moved, { signal: listener.signal });
  listener.signal.onabort = () => clearTimeout(timer);
  return () => listener.abort();
}

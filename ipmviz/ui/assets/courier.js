// Carries a lesson's requests for figures to Python, and the answers back (course/assets/app.js).

export default function ({ data, setStateValue }) {
  window.ipmvizCourier = (request) => setStateValue("report", request);
  dispatchEvent(new CustomEvent("ipmviz-answer", { detail: data }));
}

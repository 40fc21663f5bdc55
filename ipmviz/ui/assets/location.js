// Tells Python, once, what stands in the address bar.

export default function ({ data, setStateValue }) {
  if (data.known !== location.href) setStateValue("report", { id: location.href });
}

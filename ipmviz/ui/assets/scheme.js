// Dialogs lie outside Streamlit's root, where light-dark() would not know the mode of the page.

export default function ({ parentElement }) {
  document.documentElement.style.colorScheme = getComputedStyle(parentElement).colorScheme;
}

// Fonts, screen readers and language.css go by the page's language.
document.documentElement.lang = document.querySelector("script[data-lang]").dataset.lang;

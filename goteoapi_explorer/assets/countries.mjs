// Writes the names of countries for one language. They are the Unicode CLDR's, which Node.js carries.
//
//     node countries.mjs es > ../locales/es/countries.ftl

const names = new Intl.DisplayNames(process.argv[2], { type: "region", fallback: "none" });
const letters = [..."ABCDEFGHIJKLMNOPQRSTUVWXYZ"];
const isCurrent = (code) => new Intl.Locale(`und-${code}`).region === code;
const NO_COUNTRIES = ["EU", "EZ", "QO", "UN", "XA", "XB", "ZZ"];

console.log("### Written by assets/countries.mjs, from the Unicode CLDR (© Unicode, Inc., under the Unicode License v3).\n");
for (const code of letters.flatMap((first) => letters.map((second) => first + second))) {
  if (names.of(code) && isCurrent(code) && !NO_COUNTRIES.includes(code)) console.log(`country-${code} = ${names.of(code)}`);
}

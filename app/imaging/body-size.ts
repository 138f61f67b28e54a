type Formula = (kilograms: number, centimetres: number) => number;

const james =
  (ofWeight: number, ofSquare: number): Formula =>
  (weight, height) =>
    ofWeight * weight - ofSquare * (weight / height) ** 2;

const janmahasatian =
  (constant: number, ofIndex: number): Formula =>
  (weight, height) =>
    (9270 * weight) / (constant + (ofIndex * weight) / (height / 100) ** 2);

const ideal =
  (least: number, perCentimetre: number): Formula =>
  (_, height) =>
    least + perCentimetre * (height - 152);

/** By SUVType (PS3.3 C.8.9.1), the kilograms that stand in place of the patient's weight. */
export const bodyMasses = new Map<string, { male: Formula; female: Formula }>([
  ['LBM', { male: james(1.1, 120), female: james(1.07, 148) }],
  ['LBMJAMES128', { male: james(1.1, 128), female: james(1.07, 148) }],
  ['LBMJANMA', { male: janmahasatian(6680, 216), female: janmahasatian(8780, 244) }],
  ['IBW', { male: ideal(48, 1.06), female: ideal(45.5, 0.91) }],
]);

/** In cm², after Du Bois. */
export const surfaceArea: Formula = (weight, height) => 71.84 * weight ** 0.425 * height ** 0.725;

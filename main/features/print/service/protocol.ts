/** PS3.4 annex H. */
export const PrintClass = {
  GreyMeta: '1.2.840.10008.5.1.1.9',
  ColourMeta: '1.2.840.10008.5.1.1.18',
  FilmSession: '1.2.840.10008.5.1.1.1',
  FilmBox: '1.2.840.10008.5.1.1.2',
  GreyImageBox: '1.2.840.10008.5.1.1.4',
  ColourImageBox: '1.2.840.10008.5.1.1.4.1',
  AnnotationBox: '1.2.840.10008.5.1.1.15',
  Printer: '1.2.840.10008.5.1.1.16',
  PresentationLut: '1.2.840.10008.5.1.1.23',
} as const;

export const PRINTER_INSTANCE = '1.2.840.10008.5.1.1.17';
export const PRINT_ACTION = 1;

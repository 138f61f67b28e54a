import { PrinterList } from '../../printers/PrinterList';
import type { Section } from './section';

export const printers: Section[] = [
  { title: 'Printers', before: ({ values }) => <PrinterList printers={values.print.printers} /> },
];

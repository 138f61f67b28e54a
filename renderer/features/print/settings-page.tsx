import type { SettingsPage } from '../../ui/settings/section';
import { PrinterList } from './printers/PrinterList';

export const settingsPage: SettingsPage = {
  name: 'Printers',
  sections: [{ title: 'Printers', before: ({ values }) => <PrinterList printers={values.print.printers} /> }],
};

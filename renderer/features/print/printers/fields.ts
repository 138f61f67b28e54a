import type { Preset, Printer } from '#app/contract/print/printers';
import { filmSizes } from '#app/features/print/films';
import { choice, file, flag, number, text, type Control } from '../../../ui/settings/control';

interface Field<Values> {
  name: keyof Values & string;
  label: string;
  help?: string;
  /** Left out, the form has a control of its own for it. */
  control?: Control;
  /** Left out, it always applies. */
  when?(values: Values): boolean;
}
export type PrinterField = Field<Printer>;
export type PresetField = Field<Preset>;

export const sizeNames = Object.fromEntries(
  Object.entries(filmSizes).map(([size, { name }]) => [size, name]),
);
export const orientations = { PORTRAIT: 'Portrait', LANDSCAPE: 'Landscape' };
export const pixelKinds = { 'grey-8': 'Grey, 8 bits', 'grey-12': 'Grey, 12 bits', colour: 'Colour' };

const magnifications = { CUBIC: 'Cubic', BILINEAR: 'Bilinear', REPLICATE: 'Repeat pixels', NONE: 'None' };
const terms = (...suggestions: string[]): Control => ({ kind: 'text', suggestions });
const OWN_TERM = 'Choose one, or type the printer’s own term.';
const SHADE = 'BLACK, WHITE, or hundredths of optical density.';
const DENSITY = number('hundredths of optical density');
const withLut = ({ presentationLut }: Preset): boolean => presentationLut;

export const printerFields: PrinterField[] = [
  { name: 'name', label: 'Name', control: text },
  { name: 'aeTitle', label: 'AE title', control: text },
  { name: 'host', label: 'Host', help: 'Its IP address or host name.', control: text },
  { name: 'port', label: 'Port', control: number() },
];

const connectionFields: PrinterField[] = [
  {
    name: 'callingTitle',
    label: 'Call it as',
    help: 'If empty, the station’s AE title is used.',
    control: text,
  },
  {
    name: 'replyTimeout',
    label: 'Wait for a reply',
    help: 'Some answer only once the film is exposed.',
    control: number('s'),
  },
  { name: 'retries', label: 'Further attempts', control: number() },
  { name: 'retryDelay', label: 'Time between attempts', control: number('s') },
];

const withTls = ({ tls }: Printer): boolean => tls;

export const foldedPrinterFields: Record<string, PrinterField[]> = {
  'Retries and our title': connectionFields,
  Encryption: [
    { name: 'tls', label: 'Use TLS', control: flag },
    {
      name: 'trustedFile',
      label: 'Certificates to trust',
      help: 'A PEM file. If empty, the system’s are trusted.',
      control: file,
      when: withTls,
    },
    {
      name: 'certificateName',
      label: 'Name in its certificate',
      help: 'Where that is not its host.',
      control: text,
      when: withTls,
    },
    {
      name: 'certificateFile',
      label: 'Our certificate',
      help: 'If it asks for one.',
      control: file,
      when: withTls,
    },
    { name: 'keyFile', label: 'Our private key', control: file, when: withTls },
  ],
};

export const presetFields: Record<string, PresetField[]> = {
  'Film and layout': [
    { name: 'filmSize', label: 'Film size', control: choice(sizeNames) },
    { name: 'orientation', label: 'Orientation', control: choice(orientations) },
    { name: 'layout', label: 'Layout' },
    {
      name: 'emptyCells',
      label: 'Empty cells',
      control: choice({ keep: 'Keep them', close: 'Close them up' }),
    },
    {
      name: 'medium',
      label: 'Medium',
      help: OWN_TERM,
      control: terms('BLUE FILM', 'CLEAR FILM', 'PAPER', 'STORED PRINT'),
    },
    { name: 'trim', label: 'Trim box around each image', control: flag },
  ],
  'Copies and destination': [
    { name: 'copies', label: 'Copies', control: number() },
    { name: 'collate', label: 'Collate', help: 'Copies come as whole sets.', control: flag },
    { name: 'priority', label: 'Priority', control: choice({ HIGH: 'High', MED: 'Medium', LOW: 'Low' }) },
    {
      name: 'destination',
      label: 'Destination',
      help: OWN_TERM,
      control: terms('PROCESSOR', 'MAGAZINE', 'BIN_1', 'BIN_2'),
    },
    { name: 'label', label: 'Job label', control: text },
    {
      name: 'repeatSettings',
      label: 'Send settings twice',
      help: 'For a printer that ignores copies, densities or trim until they are set again (N-SET).',
      control: flag,
    },
  ],
  Pixels: [
    { name: 'pixels', label: 'Send as', control: choice(pixelKinds) },
    {
      name: 'photometric',
      label: 'Grey encoding',
      help: 'The film looks the same either way.',
      control: choice({ MONOCHROME2: '0 is black (MONOCHROME2)', MONOCHROME1: '0 is white (MONOCHROME1)' }),
      when: ({ pixels }) => pixels !== 'colour',
    },
    { name: 'polarity', label: 'Polarity', control: choice({ NORMAL: 'Normal', REVERSE: 'Negative' }) },
    { name: 'magnification', label: 'Magnification', control: choice(magnifications) },
    {
      name: 'smoothing',
      label: 'Smoothing',
      help: 'The printer’s own term, often 0 to 15.',
      control: text,
      when: ({ magnification }) => magnification === 'CUBIC',
    },
    {
      name: 'imageMagnification',
      label: 'Magnification of each image',
      control: choice({ '': 'As the film', ...magnifications }),
    },
    {
      name: 'imageSmoothing',
      label: 'Smoothing of each image',
      control: text,
      when: ({ magnification, imageMagnification }) => (imageMagnification || magnification) === 'CUBIC',
    },
    {
      name: 'maxSide',
      label: 'Most rows or columns of an image',
      help: '0 sets no limit.',
      control: number(),
    },
  ],
  'Density and tone': [
    { name: 'minDensity', label: 'Least density', control: DENSITY },
    { name: 'maxDensity', label: 'Greatest density', help: 'Usually 170 to 350.', control: DENSITY },
    { name: 'borderDensity', label: 'Border', help: SHADE, control: terms('BLACK', 'WHITE') },
    { name: 'emptyDensity', label: 'Empty cells’ density', help: SHADE, control: terms('BLACK', 'WHITE') },
    {
      name: 'configuration',
      label: 'Configuration',
      help: 'Such as the name of a tone curve in the printer.',
      control: text,
    },
    {
      name: 'presentationLut',
      label: 'Presentation LUT',
      help: 'A job fails if the printer has none.',
      control: flag,
    },
    { name: 'illumination', label: 'Light box', control: number('cd/m²'), when: withLut },
    { name: 'ambientLight', label: 'Reflected room light', control: number('cd/m²'), when: withLut },
  ],
  'Printer’s annotations': [
    {
      name: 'annotationFormat',
      label: 'Annotation format',
      help: 'From the printer’s conformance statement. If empty, no annotations are sent.',
      control: text,
    },
    {
      name: 'annotations',
      label: 'Annotations',
      help: 'The printer sets them in its margins, so the preview lacks them. They may hold {patient}, {id}, {date} and a header’s other fields.',
      when: ({ annotationFormat }) => annotationFormat !== '',
    },
  ],
  'Printable area and own layouts': [
    { name: 'pitch', label: 'Pixel pitch', control: number('mm') },
    { name: 'gap', label: 'Gap between images', control: number('mm') },
    {
      name: 'films',
      label: 'Printable areas',
      help: 'Held upright, in millimetres. Any other size is taken to print to 5 mm from its edges.',
    },
    {
      name: 'ownLayouts',
      label: 'The printer’s own layouts',
      help: 'Where it puts the images of each, in per cent of the printable area.',
    },
  ],
};

const MAMMOGRAM = '1.2.840.10008.5.1.4.1.1.1.2';

const code = (CodeValue, CodingSchemeDesignator = 'DCM') => [
  { CodeValue, CodingSchemeDesignator, CodeMeaning: CodeValue },
];

const item = (RelationshipType, ValueType, name, more, children = []) => ({
  RelationshipType,
  ValueType,
  ConceptNameCodeSequence: name && code(name),
  ...more,
  ContentSequence: children.length > 0 ? children : undefined,
});
const container = (relationship, name, children) =>
  item(relationship, 'CONTAINER', name, { ContinuityOfContent: 'SEPARATE' }, children);
const coded = (relationship, name, value, children = [], scheme = 'DCM') =>
  item(relationship, 'CODE', name, { ConceptCodeSequence: code(value, scheme) }, children);
const number = (name, NumericValue) =>
  item('HAS PROPERTIES', 'NUM', name, {
    MeasuredValueSequence: [{ NumericValue, MeasurementUnitsCodeSequence: code('1', 'UCUM') }],
  });
const algorithm = [
  item('HAS PROPERTIES', 'TEXT', '111001', { TextValue: 'Finder' }),
  item('HAS PROPERTIES', 'TEXT', '111003', { TextValue: '2.1' }),
];

/** `image` counts from 0 in the image library, which is the root's first child. */
const libraryImage = (RelationshipType, image) => ({
  RelationshipType,
  ReferencedContentItemIdentifier: [1, 1, image + 1],
});

export function finding({ type, image = 0, at, outline, intent = '111150', operatingPoint, within = [] }) {
  const place = (name, GraphicType, GraphicData) =>
    item('HAS PROPERTIES', 'SCOORD', name, { GraphicType, GraphicData }, [
      libraryImage('SELECTED FROM', image),
    ]);
  const children = [
    coded('HAS CONCEPT MOD', '111056', intent, operatingPoint ? [number('111071', operatingPoint)] : []),
    ...algorithm,
    at && place('111010', 'POINT', at),
    outline && place('111041', 'POLYLINE', outline),
    ...within.map((inner) => ({ ...inner, RelationshipType: 'INFERRED FROM' })),
  ];
  return coded('CONTAINS', '111059', type, children.filter(Boolean), type.startsWith('F-') ? 'SRT' : 'SCT');
}

/** The attributes of a Mammography CAD SR after TID 4000. `succeeded` and `failed` are places in `images`. */
export function cadReport({
  images,
  findings = [],
  succeeded = [0],
  failed = [],
  recommended,
  ...attributes
}) {
  const detections = (name, places) =>
    places.length === 0
      ? []
      : container('INFERRED FROM', name, [
          coded(
            'CONTAINS',
            '111022',
            'F-01796',
            [
              ...algorithm,
              ...places.map((image) => libraryImage('HAS PROPERTIES', image)),
              ...(recommended ? [number('111072', 3), number('111092', recommended)] : []),
            ],
            'SRT',
          ),
        ]);
  const library = images.map((uid) =>
    item('CONTAINS', 'IMAGE', undefined, {
      ReferencedSOPSequence: [{ ReferencedSOPClassUID: MAMMOGRAM, ReferencedSOPInstanceUID: uid }],
    }),
  );
  const impression = container('INFERRED FROM', '111034', [
    coded('HAS CONCEPT MOD', '111056', '111150'),
    ...findings,
  ]);
  const outcome = failed.length === 0 ? '111222' : succeeded.length === 0 ? '111224' : '111223';
  return {
    SOPClassUID: '1.2.840.10008.5.1.4.1.1.88.50',
    SOPInstanceUID: '2.25.50',
    SeriesInstanceUID: '2.25.51',
    Modality: 'SR',
    ...attributes,
    ...container(undefined, '111036', [
      container('CONTAINS', '111028', library),
      coded(
        'CONTAINS',
        '111017',
        findings.length > 0 ? '111242' : '111241',
        findings.length > 0 ? [impression] : [],
      ),
      coded(
        'CONTAINS',
        '111064',
        outcome,
        [detections('111063', succeeded), detections('111025', failed)].flat(),
      ),
    ]),
  };
}

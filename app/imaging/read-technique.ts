import type { Keyword } from '../dicom/dictionary';
import type { Technique } from './frame';
import { compact, perFrameValue, type FrameAttributes } from './frame-attributes';

/** The angles of a C-arm that moves are those of its start, with a change for each frame (PS3.3 C.8.7.5.1.3). */
function angleOf(frame: FrameAttributes, key: Keyword, increments: Keyword): number | undefined {
  const { dataSet, index } = frame;
  const start = frame.number('PositionerPositionSequence', key);
  if (start === undefined || dataSet.string('PositionerMotion') !== 'DYNAMIC') return start;
  const own = perFrameValue(dataSet, increments, index);
  if (own !== undefined && perFrameValue(dataSet, increments, 1) !== undefined) return start + own;
  const isAverage = dataSet.has(increments) && dataSet.numbers(increments).length === 1;
  return isAverage ? start + index * dataSet.number(increments)! : undefined;
}

export function readTechnique(frame: FrameAttributes): Technique {
  const { dataSet } = frame;
  const microAmpereSeconds = dataSet.number('ExposureInuAs');
  const given = frame.string('ContrastBolusUsageSequence', 'ContrastBolusAgentAdministered') !== 'NO';
  const agent =
    dataSet.string('ContrastBolusAgent') || dataSet.item('ContrastBolusAgentSequence')?.string('CodeMeaning');
  return compact({
    repetitionTime: frame.number('MRTimingAndRelatedParametersSequence', 'RepetitionTime'),
    echoTime: frame.number('MREchoSequence', 'EffectiveEchoTime') ?? dataSet.number('EchoTime'),
    inversionTime: frame.number('MRModifierSequence', 'InversionTimes') || dataSet.number('InversionTime'),
    flipAngle: frame.number('MRTimingAndRelatedParametersSequence', 'FlipAngle'),
    fieldStrength: dataSet.number('MagneticFieldStrength'),
    contrast: (given && agent) || undefined,
    kvp: frame.number('CTXRayDetailsSequence', 'KVP'),
    current: frame.number('CTExposureSequence', 'XRayTubeCurrentInmA') ?? dataSet.number('XRayTubeCurrent'),
    exposure:
      frame.number('CTExposureSequence', 'ExposureInmAs') ??
      (microAmpereSeconds ? microAmpereSeconds / 1000 : dataSet.number('Exposure')),
    kernel: frame.string('CTReconstructionSequence', 'ConvolutionKernel').replaceAll('\\', ' ') || undefined,
    compressionForce: dataSet.number('CompressionForce'),
    compressedThickness: dataSet.number('BodyPartThickness'),
    primaryAngle: angleOf(frame, 'PositionerPrimaryAngle', 'PositionerPrimaryAngleIncrement'),
    secondaryAngle: angleOf(frame, 'PositionerSecondaryAngle', 'PositionerSecondaryAngleIncrement'),
    time: dataSet.string('AcquisitionTime') || undefined,
  });
}

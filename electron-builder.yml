appId: org.viewbox.workstation
icon: assets/icon.png
directories:
  output: dist
# Set-up's Electron, for where `npm run package` cannot download the current one. Each system builds its own package.
electronDist: node_modules/electron/dist
# Everything is bundled into out/, so no dependency is shipped or rebuilt.
files:
  - out/**
  - native/launcher/{packaged,commands,display,launch,messages,programs}.js
  - '!out/.*'
  - '!out/main/compiled'
extraResources:
  - { from: ., to: manual, filter: [README.md, LICENSE, docs/**] }
npmRebuild: false
# Worker threads and WebAssembly codecs load from plain files.
asar: false
publish: null
electronFuses:
  # The command line is Electron run as Node.
  runAsNode: true
  enableNodeOptionsEnvironmentVariable: false
  enableNodeCliInspectArguments: false
  grantFileProtocolExtraPrivileges: false
  resetAdHocDarwinSignature: true
protocols:
  - name: Viewbox study link
    schemes: [viewbox]
fileAssociations:
  - ext: dcm
    name: DICOM file
    mimeType: application/dicom
    role: Viewer
linux:
  # native/package/linux.js makes the .deb and the archive from it.
  target: dir
  executableName: viewbox
  category: Science;MedicalSoftware
  extraFiles:
    - { from: native/package/viewbox, to: bin/viewbox }
mac:
  target: dmg
  category: public.app-category.medical
  extraFiles:
    - { from: native/package/viewbox, to: bin/viewbox }
  extendInfo:
    NSCameraUsageDescription: Viewbox takes an exam's frames from a video capture device.
    NSMicrophoneUsageDescription: Viewbox records voice comments.
win:
  target: [nsis, zip]
  executableName: viewbox
  extraFiles:
    - { from: native/package/viewbox.cmd, to: bin/viewbox.cmd }
nsis:
  oneClick: false
  # File associations need it.
  perMachine: true
  allowToChangeInstallationDirectory: true

// A PLC for test_opcua.py: node server.js PORT FOLDER MILLIMETRES
// Each line of standard input is a list of rows [milliseconds, millimetres, status], which it plays in real time.
// The line "trust" makes it accept FOLDER/node.pem.
const { X509Certificate } = require("crypto");
const fs = require("fs");
const path = require("path");
const readline = require("readline");
const opcua = require("node-opcua");

const [port, folder, start] = process.argv.slice(2);
const { DataType, StatusCodes } = opcua;

async function main() {
  opcua.MonitoredItem.minimumSamplingInterval = 5;
  const store = (name) =>
    new opcua.OPCUACertificateManager({ rootFolder: path.join(folder, name), automaticallyAcceptUnknownCertificate: false });
  const server = new opcua.OPCUAServer({
    port: Number(port),
    host: "127.0.0.1",
    hostname: "127.0.0.1",
    serverCertificateManager: store("pki"),
    userCertificateManager: store("users"),
    securityPolicies: [opcua.SecurityPolicy.None, opcua.SecurityPolicy.Basic256Sha256],
    userManager: { isValidUser: (user, password) => user === "monitor" && password === "Grüße 1" },
  });
  await server.initialize();
  const space = server.engine.addressSpace;
  const namespace = space.registerNamespace("urn:example:plc");
  const variable = (name, dataType, of) => {
    const node = namespace.addVariable({
      organizedBy: space.rootFolder.objects,
      nodeId: `s=${name}`,
      browseName: name,
      dataType,
      minimumSamplingInterval: 5,
    });
    return (mm, status, stamp) => node.setValueFromSource({ dataType, value: of(mm) }, status, stamp);
  };
  const variables = [
    variable("X", DataType.Double, (mm) => mm),
    // Micrometres, in a counter that wraps at 150 mm.
    variable("Y", DataType.Int32, (mm) => (Math.round(mm * 1000) + 2 ** 31 - 150000) | 0),
    variable("Gripper", DataType.Boolean, () => true),
    variable("Program", DataType.String, () => "main"),
  ];
  const show = (mm, status, ms) => variables.forEach((set) => set(mm, StatusCodes[status], new Date(ms)));
  show(Number(start), "Good", Date.now());
  await server.start();
  fs.writeFileSync(path.join(folder, "server.der"), server.getCertificate());
  console.log("ready");

  for await (const line of readline.createInterface({ input: process.stdin })) {
    if (line === "trust") {
      const certificate = new X509Certificate(fs.readFileSync(path.join(folder, "node.pem")));
      await server.serverCertificateManager.trustCertificate(certificate.raw);
      console.log("trusted");
      continue;
    }
    const began = Date.now();
    for (const [ms, mm, status] of JSON.parse(line)) {
      const early = began + ms - Date.now();
      if (early > 0) await new Promise((done) => setTimeout(done, early));
      show(mm, status, began + ms);
    }
    console.log("played");
  }
  process.exit();
}

main();

import { createInterface } from "node:readline";
import { Server } from "./protocol.js";

const server = new Server();
for await (const line of createInterface({ input: process.stdin })) {
  const request = line.trim();
  if (request !== "") console.log(server.reply(request));
}

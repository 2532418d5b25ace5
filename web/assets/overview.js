// The overview, which the server draws.

import { $ } from "./dom.js";

$("#print").onclick = () => print();

import methodsmith from "methodsmith/vite";

export default { plugins: [methodsmith()] };

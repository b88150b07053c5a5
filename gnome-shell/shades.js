// SPDX-License-Identifier: MIT
//
// Black layers over all that a monitor shows, the lock screen and the shell's own bars included.

import Clutter from 'gi://Clutter';
import Cogl from 'gi://Cogl';
import Shell from 'gi://Shell';

import * as Main from 'resource:///org/gnome/shell/ui/main.js';

export class Shades {
    constructor() {
        this._actors = new Map();
        Main.layoutManager.connectObject('monitors-changed', () => this._place(), this);
    }

    /** @returns {void} */
    destroy() {
        Main.layoutManager.disconnectObject(this);
        this.clear();
    }

    /** @returns {void} */
    clear() {
        for (const connector of [...this._actors.keys()])
            this.set(connector, 0);
    }

    /**
     * @param {string} connector - of the monitor
     * @param {number} opacity - of 255; at 0, nothing of the layer is left
     * @returns {void}
     */
    set(connector, opacity) {
        if (opacity > 0) {
            (this._actors.get(connector) ?? this._add(connector)).opacity = opacity;
        } else if (this._actors.has(connector)) {
            this._actors.get(connector).destroy();
            this._actors.delete(connector);
            global.compositor.enable_unredirect();
        }
    }

    /**
     * @param {string} connector - of the monitor
     * @returns {Clutter.Actor} its new layer
     */
    _add(connector) {
        const actor = new Clutter.Actor({background_color: new Cogl.Color({alpha: 255})});

        Shell.util_set_hidden_from_pick(actor, true);
        global.stage.add_child(actor);
        // Otherwise a full-screen window would be scanned out as it is.
        global.compositor.disable_unredirect();
        this._actors.set(connector, actor);
        this._place();
        return actor;
    }

    /** @returns {void} */
    _place() {
        for (const [connector, actor] of this._actors) {
            const index = global.backend.get_monitor_manager().get_monitor_for_connector(connector);
            const {x = 0, y = 0, width = 0, height = 0} = Main.layoutManager.monitors[index] ?? {};

            actor.set({x, y, width, height});
        }
    }
}

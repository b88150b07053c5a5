// SPDX-License-Identifier: MIT
//
// GNOME Shell sees another program's write, but keeps it from its slider, its keys and its saved
// level. This carries it on to them. It runs on the lock screen too, where the keys still work.

import Gio from 'gi://Gio';
import GLib from 'gi://GLib';

import {Extension, InjectionManager} from 'resource:///org/gnome/shell/extensions/extension.js';
import * as Main from 'resource:///org/gnome/shell/ui/main.js';

const PANELD = 'org.paneld.Panel1';

Gio._promisify(Gio.DBusConnection.prototype, 'call');

/**
 * A dim or a leased level is not followed, so that the shell neither saves it nor steps on from it.
 *
 * @returns {Promise<boolean>} whether paneld runs, and shows a level that is meant to last
 */
async function isWorthFollowing() {
    try {
        const reply = await Gio.DBus.system.call(
            PANELD, '/org/paneld', 'org.freedesktop.DBus.ObjectManager', 'GetManagedObjects',
            null, null, Gio.DBusCallFlags.NO_AUTO_START, GLib.MAXINT32, null);
        const [objects] = reply.deepUnpack();
        const panels = Object.values(objects).map(object => object[PANELD]).filter(Boolean);

        return !panels.some(panel => panel.Dimmed.unpack() || panel.Leased.unpack());
    } catch (error) {
        if (!(error instanceof GLib.Error))
            throw error;
        return false;
    }
}

/**
 * @param {object} manager - the shell's BrightnessManager
 * @returns {boolean} whether the level on the screen is the shell's own doing
 */
function shellHasTheLevel(manager) {
    return manager._inhibitUpdates || manager.dimming || manager.autoBrightnessTarget >= 0;
}

/**
 * The shell writes back each level that it sees, rounded down. This rounds to the nearest level,
 * and so has nothing to write.
 *
 * @param {object} backlight - a Meta.Backlight
 * @param {number} share - of its range
 */
function setShare(backlight, share) {
    const {brightnessMin: min, brightnessMax: max} = backlight;
    const level = Math.round(min + (max - min) * share);

    if (level !== backlight.brightness)
        backlight.brightness = level;
}

export default class FollowBacklight extends Extension {
    /** @returns {void} */
    enable() {
        this._injections = new InjectionManager();
        this._scales = [];
        this._behind = new Set();
        this._files = this.dir.monitor_directory(Gio.FileMonitorFlags.NONE, null);
        this._files.connectObject('changed', () => this._leaveIfRemoved(), this);
        Main.brightnessManager.connectObject('changed', () => this._watchScales(), this);
        this._watchScales();
    }

    /** @returns {void} */
    disable() {
        Main.brightnessManager.disconnectObject(this);
        this._forgetScales();
        this._files.disconnectObject(this);
        this._files.cancel();
    }

    /** @returns {void} */
    _forgetScales() {
        this._scales.forEach(scale => scale.disconnectObject(this));
        this._injections.clear();
        this._behind.clear();
    }

    /**
     * The shell makes its scales anew at each change of monitors.
     *
     * @returns {void}
     */
    _watchScales() {
        this._forgetScales();
        this._scales = Main.brightnessManager.scales;
        if (this._scales.length > 0) {
            this._injections.overrideMethod(Object.getPrototypeOf(this._scales[0]),
                '_setRelativeBrightness', () => setShare);
        }
        for (const scale of this._scales) {
            scale.connectObject('backlights-changed', () => this._follow(scale), this);
            this._follow(scale);
        }
    }

    /**
     * @param {object} scale - whose backlight has been written
     * @returns {void}
     */
    _follow(scale) {
        const manager = Main.brightnessManager;

        if (shellHasTheLevel(manager) || this._behind.has(scale))
            return;
        this._behind.add(scale);
        isWorthFollowing().then(follows => {
            if (this._behind.delete(scale) && follows && !shellHasTheLevel(manager)) {
                scale._scaleChanged = true;
                manager._sync({showOSD: false});
            }
        });
    }

    /**
     * A package cannot reach into a session. So once its files are gone, the extension takes back
     * what paneld-agent did to turn it on.
     *
     * @returns {void}
     */
    _leaveIfRemoved() {
        if (this.dir.get_child('metadata.json').query_exists(null))
            return;

        const enabled = global.settings.get_strv('enabled-extensions');
        const mark = GLib.build_filenamev([GLib.get_user_state_dir(), 'paneld-extension-enabled']);

        GLib.unlink(mark);
        global.settings.set_strv('enabled-extensions', enabled.filter(id => id !== this.uuid));
    }
}

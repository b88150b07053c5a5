// SPDX-License-Identifier: MIT
//
// While paneld-agent has it engaged, GNOME Shell asks for the built-in panel's level and does not
// write it. It also darkens that panel's picture for the agent. It runs on the lock screen too.

import Gio from 'gi://Gio';
import GLib from 'gi://GLib';
import Meta from 'gi://Meta';

import {Extension} from 'resource:///org/gnome/shell/extensions/extension.js';
import * as Main from 'resource:///org/gnome/shell/ui/main.js';

import {Shades} from './shades.js';
import {Takeover} from './takeover.js';

const PATH = '/org/paneld/shell';
const INTERFACE = `<node><interface name="org.paneld.Shell1">
  <method name="Engage"><arg name="without_input_ms" type="u" direction="in"/></method>
  <method name="Release"/>
  <method name="SetSlider"><arg name="percent" type="d" direction="in"/></method>
  <method name="SetShade">
    <arg name="connector" type="s" direction="in"/><arg name="opacity" type="y" direction="in"/>
  </method>
  <signal name="Ready"/>
  <signal name="NoInput"/>
  <signal name="Asked"><arg name="control" type="s"/><arg name="value" type="d"/></signal>
  <signal name="Changed">
    <arg name="asks" type="b"/><arg name="dims" type="b"/><arg name="offset" type="d"/>
  </signal>
</interface></node>`;

export default class AskPaneld extends Extension {
    /** @returns {void} */
    enable() {
        this._bus = Gio.DBusExportedObject.wrapJSObject(INTERFACE, this);
        this._shades = new Shades();
        // Before 49 the shell keeps no level of its own.
        this._takeover = Main.brightnessManager && new Takeover(
            (...values) => this._bus.emit_signal('Asked', new GLib.Variant('(sd)', values)),
            (...values) => this._bus.emit_signal('Changed', new GLib.Variant('(bbd)', values)));
        this._bus.export(Gio.DBus.session, PATH);
        this._bus.emit_signal('Ready', null);
        this._files = this.dir.monitor_directory(Gio.FileMonitorFlags.NONE, null);
        this._files.connectObject('changed', () => this._leaveIfRemoved(), this);
    }

    /** @returns {void} */
    disable() {
        this._forgetAgent();
        this._shades.destroy();
        this._takeover?.destroy();
        this._bus.unexport();
        this._files.disconnectObject(this);
        this._files.cancel();
    }

    /**
     * Lasts until Release(), or until the caller leaves the bus.
     *
     * @param {number[]} args - the time without input that the agent wants to hear of
     * @param {Gio.DBusMethodInvocation} call - which names the agent
     * @returns {void}
     */
    EngageAsync([withoutInputMs], call) {
        this._stopIdleWatch();
        this._serve(call.get_sender());
        // Mutter's own watch on the bus is silent while a video plays. This one came in 50.
        this._idleWatch = global.backend.get_core_idle_monitor().add_idle_watch_full?.(
            withoutInputMs, () => this._bus.emit_signal('NoInput', null),
            Meta.IdleMonitorWatchFlags.UNINHIBITABLE);
        this._takeover?.engage();
        call.return_value(null);
    }

    /** @returns {void} */
    Release() {
        this._stopIdleWatch();
        this._takeover?.release();
    }

    /**
     * @param {number} percent - paneld's brightness
     * @returns {void}
     */
    SetSlider(percent) {
        this._takeover?.show(percent / 100);
    }

    /**
     * Lasts until the caller leaves the bus.
     *
     * @param {[string, number]} args - a monitor's connector, and the opacity of black over it
     * @param {Gio.DBusMethodInvocation} call - which names the agent
     * @returns {void}
     */
    SetShadeAsync([connector, opacity], call) {
        this._serve(call.get_sender());
        this._shades.set(connector, opacity);
        call.return_value(null);
    }

    /**
     * @param {string} agent - its name on the bus
     * @returns {void}
     */
    _serve(agent) {
        if (agent === this._agent)
            return;
        this._forgetAgent();
        this._agent = agent;
        this._agentWatch = Gio.DBus.session.watch_name(agent,
            Gio.BusNameWatcherFlags.NONE, null, () => this._forgetAgent());
    }

    /** @returns {void} */
    _forgetAgent() {
        if (this._agent)
            Gio.DBus.session.unwatch_name(this._agentWatch);
        this._agent = null;
        this._shades.clear();
        this.Release();
    }

    /** @returns {void} */
    _stopIdleWatch() {
        if (this._idleWatch)
            global.backend.get_core_idle_monitor().remove_watch(this._idleWatch);
        this._idleWatch = 0;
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
